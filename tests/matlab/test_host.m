function test_host()
% A call after clear all works.
lapfit.learn(eye(2));
clear all; %#ok<CLALL>
S = toeplitz(0.5 .^ (0:299));
assert(nnz(lapfit.learn(S, 'tree')), 3 * 300 - 2);

% Adding the toolbox to the path prints nothing, though it has namesakes of Octave's own functions.
toolbox = fileparts(which('lapfit_demo'));
assert(evalc('rmpath(toolbox); addpath(toolbox); rehash();'), '');

% A callback may call the toolbox.
[~, info] = lapfit.learn(S(1:4, 1:4) + 0.1, 'Progress', @(objective, residual) lapfit.learn(2) > 0);
assert(info.stop, 'converged');

% Errors after the similarity is made leak nothing. Each would leak 720 kB.
resident = @() str2double(regexp(fileread('/proc/self/status'), 'VmRSS:\s*(\d+)', 'tokens', 'once'));
for round = 1:150
    if round == 20
        before = resident();
    end
    fails('lapfit:infeasible', 'edges', @() lapfit.learn(S, 'tree', 'MaxEdges', 1));
    fails('lapfit:argument', 'ridge', @() lapfit.learn(S, 'Ridge', -1));
    fails('lapfit:callback', 'true or false', @() lapfit.learn(S, 'Progress', @(objective, residual) []));
end
assert(resident() - before < 20000);
end
