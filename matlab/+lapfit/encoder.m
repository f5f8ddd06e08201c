function E = encoder(preset, varargin)
%ENCODER  How an encoder chooses and codes its transforms.
%   E = lapfit.encoder(PRESET)
%   E = lapfit.encoder(PRESET, NAME, VALUE, ...)
%
%   PRESET is one of
%     'plain'            The DCT alone, which gets four members beside it.
%     'vvc'              Four members replace VVC's pairs of DST-7 and DCT-8.
%     'vvc_unsignalled'  One member replaces the DCT, and nothing is signalled.
%
%   The names change the preset:
%     Fixed          The transforms that stay on offer: a cell array with a row
%                    {across, down} for each, from 'dct2', 'dst7', 'dct8', 'dst4'
%                    and 'dct4'. {} is none.
%     Replaced       The codec's own transforms that the members replace, alike.
%     Members        The number of members in a set.
%     NamingBits     How many more bits name a member than a fixed transform.
%     Contexts       Whether a level is coded in the context of its neighbours.
%     KeptRows       The most rows that a kernel other than the DCT's keeps.
%     KernelBits     The bits that must hold a kernel's entries, from 7 to 16.
%     VvcGroups      Folds VVC's modes into 1 to 35 groups; with 0, each mode is
%                    a group of its own.
%     SharedKernels  Whether a kernel serves every shape with a side of its length.
%
%   A kernel of N points has the scale 2^E.kernelShift * sqrt(N).
%
%   Example:
%     E = lapfit.encoder('vvc', 'KernelBits', 8);
%
%   See also lapfit.learn_codebook, lapfit.residuals.

if nargin < 1
    preset = 'plain';
end
place = lapfit.internal.choose(preset, {'plain', 'vvc', 'vvc_unsignalled'}, 'preset');
changes = lapfit.internal.name_values(varargin, {'Fixed', 'Replaced', 'Members', 'NamingBits', 'Contexts', ...
    'KeptRows', 'KernelBits', 'VvcGroups', 'SharedKernels'});
for field = fieldnames(changes)'
    name = field{1};
    value = changes.(name);
    switch name
        case {'Fixed', 'Replaced'}
            changes.(name) = kinds(value, name);
        case {'Contexts', 'SharedKernels'}
            changes.(name) = lapfit.internal.flag(value, name);
        case 'NamingBits'
            changes.(name) = lapfit.internal.real_scalar(value, name);
        otherwise
            changes.(name) = lapfit.internal.whole_number(value, name);
    end
end
E = rmfield(lapfit.internal.lapfit_mex('encoder', place - 1, changes), 'stop');
end

function places = kinds(words, name)
if ~iscell(words) || ~(isempty(words) || (ismatrix(words) && size(words, 2) == 2))
    error('lapfit:argument', '%s is a %s %s; pass a cell array with a row {across, down} for each transform', ...
        name, lapfit.internal.size_text(words), class(words));
end
places = cellfun(@(word) lapfit.internal.choose(word, {'dct2', 'dst7', 'dct8', 'dst4', 'dct4'}, 'transform'), words);
end
