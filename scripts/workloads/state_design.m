% lqr, c2d, feedback and step on a state-space model, over a range of weights. Target: 1
% Size: 100
A = [0 1 0; 0 0 1; -1 -2 -3]; B = [0; 0; 1]; t = 0:0.1:10; plant = ss(A, B, eye(3), 0);
y = step(feedback(c2d(plant, 0.1), lqr(A, B, eye(3), 1)), t); total = 0;
tic;
for weight = linspace(1, 20, 100)
    K = lqr(A, B, weight*eye(3), 1);
    y = step(feedback(c2d(plant, 0.1), K), t);
    total = total + max(y(:,1)) + sum(K);
end
fprintf('%g %.10g\n', toc, total);
