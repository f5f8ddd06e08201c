% Prints the seconds of a call of lapfit.learn and of estimate_ggl on s.f64. The argument is the toolbox's folder.
toolbox = argv(){1};
addpath(toolbox, fullfile(toolbox, 'compat'));
S = fread(fopen('s.f64'), [64, 64], 'double');
mask = ones(64) - eye(64);
for call = {@() lapfit.learn(S, 'Allowed', mask), @() estimate_ggl(S, mask)}
    seconds = zeros(1, 101);
    for k = 1:numel(seconds)
        start = tic;
        L = call{1}();
        seconds(k) = toc(start);
    end
    printf('%g\n', median(seconds));
end
