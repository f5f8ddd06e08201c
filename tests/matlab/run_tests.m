function run_tests(toolbox)
%RUN_TESTS  Run every test_*.m here on the toolbox in that folder. Ends Octave with 1 if any fails.
addpath(toolbox, fullfile(toolbox, 'compat'));
set(0, 'DefaultFigureVisible', 'off');
warning('off', 'Octave:gnuplot-graphics');
failed = 0;
for file = dir(fullfile(fileparts(mfilename('fullpath')), 'test_*.m'))'
    fprintf('%s\n', file.name);
    randn('state', 1);
    try
        feval(file.name(1:end - 2));
    catch failure
        failed = failed + 1;
        fprintf('FAILED: %s\n', failure.message);
        arrayfun(@(frame) fprintf('  %s:%d\n', frame.name, frame.line), failure.stack);
    end
end
exit(failed > 0);
end
