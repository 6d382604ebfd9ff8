% Records that grow by index, by column and by brackets. Target: 1
% Size: 15000
A = [1 0.01; -0.01 0.99]; x = [1; 0]; times = [];
tic;
for k = 1:15000
    y(k) = x(1,k);
    x(:,k+1) = A*x(:,k);
    times = [times; k*0.01];
end
fprintf('%g %.10g\n', toc, sum(y) + sum(times));
