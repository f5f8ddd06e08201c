function [kind, fields] = saved_bank(bank)
%SAVED_BANK  The fields of a filter bank. See saved_fields.m.
lapfit.internal.require_fields(bank, {'order', 'bands', 'laplacians', 'h', 'g', 'liftingSteps', 'gains', 'stop'}, ...
    'BANK', 'learn_filter_bank');
% This checks the sizes of the levels.
lapfit.internal.bank_graphs(bank, true);
every_core = 0;
kind = 'bank';
fields = {'u16', 0; 'u8', lapfit.internal.stop_code(bank.stop); 'u64', every_core; 'u8', bank.order
    'f64', fliplr(bank.h); 'f64', fliplr(bank.g); 'f64', bank.liftingSteps; 'f64', bank.gains
    'u32', numel(bank.bands); 'u32', bank.bands; 'u32', numel(bank.laplacians)};
for k = 1:numel(bank.laplacians)
    L = bank.laplacians{k};
    diagonal = diag(L);
    has_edge = full(any(L < 0, 2));
    fields(end + 1:end + 3, :) = {'edges', L; 'u32', nnz(has_edge); 'f64', diagonal(has_edge)};
end
end
