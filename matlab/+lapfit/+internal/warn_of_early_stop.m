function warn_of_early_stop(results)
%WARN_OF_EARLY_STOP  Gives the warning lapfit:convergence if the field stop of any of RESULTS says so.
for k = 1:numel(results)
    stop = results(k).stop;
    if isempty(stop) || strcmp(stop, 'converged')
        continue
    elseif strcmp(stop, 'stalled')
        remedy = 'rounding allows no smaller residual; raise Tolerance, or add a Ridge';
    elseif strcmp(stop, 'cancelled')
        remedy = 'the Progress callback returned false';
    else
        remedy = 'raise that limit';
    end
    warning('lapfit:convergence', 'the run did not converge (%s): %s', stop, remedy);
    return
end
end
