function [source, entries] = codebook_header(B, name)
%CODEBOOK_HEADER  All the kernels of a codebook, as one header for C and C++.
%   [SOURCE, ENTRIES] = lapfit.codebook_header(B, NAME)
%
%   The header gives each kernel through NAME_kernel(width, height, mode, member,
%   axis), where members and axes count from 0. ENTRIES is the size of its tables.
%
%   Example:
%     [source, entries] = lapfit.codebook_header(lapfit.codebook(lapfit.encoder('vvc')), 'own');
%
%   See also lapfit.learn_codebook, lapfit.codebook_kernel.

if nargin < 2 || ~(ischar(name) || isa(name, 'string'))
    error('lapfit:argument', 'NAME is missing or is not text; pass the codebook and a name for its tables');
end
[source, entries] = lapfit.internal.lapfit_mex('codebook_header', lapfit.internal.state_of(B, 'B', 'learn_codebook'), char(name));
end
