function bank = bank_struct(bank)
%BANK_STRUCT  The struct that users get, from the gateway's.
bank.laplacians = cellfun(@(graph) lapfit.internal.sparse_laplacian(graph), bank.laplacians, 'UniformOutput', false);
bank.h = fliplr(bank.h);
bank.g = fliplr(bank.g);
end
