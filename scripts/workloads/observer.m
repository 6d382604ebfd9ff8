% A plant and its observer, as x = A*x + B*u with nothing else to hide the cost. Target: 1
% Size: 50000
A = [0.9 0.1; -0.1 0.9]; B = [0; 1]; C = [1 0]; K = [0.1 0.2]; L = [0.4; 0.1];
N = 50000; x = [1; 0]; estimate = [0; 0]; y = zeros(1,N);
tic;
for k = 1:N
    u = 1 - K*estimate; y(k) = C*x;
    x = A*x + B*u;
    estimate = A*estimate + B*u + L*(y(k) - C*estimate);
end
fprintf('%g %.10g\n', toc, sum(y));
