function settings = run_settings(args)
%RUN_SETTINGS  The settings of a call that takes no family, as the gateway reads them.
lapfit.internal.name_values(args, {'Effort', 'Threads', 'TimeLimit', 'MemoryBudget', 'Display', 'Progress'});
settings = lapfit.internal.parse_settings(1, args);
end
