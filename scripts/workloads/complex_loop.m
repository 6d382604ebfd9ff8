% A frequency response worked out point by point. Target: 1
% Size: 40000
N = 40000; w = logspace(-2, 2, N); decibels = zeros(1,N); degrees = zeros(1,N);
tic;
for k = 1:N
    s = 1i*w(k); G = 10*(s + 1)/(s^2 + 2*s + 5)*exp(-0.1*s);
    decibels(k) = 20*log10(abs(G)); degrees(k) = angle(G)*180/pi;
end
fprintf('%g %.10g\n', toc, sum(decibels) + sum(degrees));
