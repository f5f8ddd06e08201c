function warn_of_early_stop(results, settings)
%WARN_OF_EARLY_STOP  Gives the warning lapfit:convergence if the field stop of any of RESULTS says so.
%   A call that has a choice of solver passes its SETTINGS.
could_be_quick = nargin > 1 && ~(isfield(settings, 'Solver') && settings.Solver == 1);
for k = 1:numel(results)
    stop = results(k).stop;
    if isempty(stop) || any(strcmp(stop, {'converged', 'estimate'}))
        continue
    elseif strcmp(stop, 'stalled')
        remedy = 'rounding allows no smaller residual; raise Tolerance, or add a Ridge';
    elseif strcmp(stop, 'cancelled')
        remedy = 'the Progress callback returned false';
    elseif strcmp(stop, 'inexact solves')
        remedy = 'add a Ridge, or use the exact solver';
    elseif strcmp(stop, 'memory limit') && could_be_quick
        remedy = 'raise that limit, or use the quick solver (''Solver'', ''quick'')';
    else
        remedy = 'raise that limit';
    end
    warning('lapfit:convergence', 'the run did not converge (%s): %s', stop, remedy);
    return
end
end
