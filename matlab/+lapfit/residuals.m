function R = residuals(source, varargin)
%RESIDUALS  An encoder's prediction residuals, to learn a codebook from or to score one on.
%   R = lapfit.residuals(X, MODE, STEP)
%   R = lapfit.residuals(FILE)
%   R = lapfit.residuals(FILE, 'BitDepth', 10, 'Part', [0, 1])
%
%   X is height-by-width-by-count, with sides from 2 to 64. Its blocks share a
%   MODE, which counts from 0 as in the codec, and a quantiser STEP.
%
%   FILE is a dump. A record is a block's width, height, intra mode and QP, and
%   then its rows, all as little-endian int16. BitDepth is that of the encoder's
%   samples. Part takes the records that begin between two shares of the file.
%
%   R is a struct whose field count is its number of blocks. Join any number of
%   them as [R1, R2].
%
%   Example:
%     R = [lapfit.residuals(int16(9 * randn(4, 8, 50)), 0, 15), lapfit.residuals(9 * randn(8, 8, 20), 1, 30)];
%
%   See also lapfit.learn_codebook, lapfit.codebook_score.

if nargin >= 1 && (ischar(source) || isa(source, 'string'))
    part = dump_part(char(source), varargin);
elseif nargin == 3 && ~iscell(source)
    pieces = lapfit.internal.blocks(source);
    part = {'X', pieces{1}, lapfit.internal.whole_number(varargin{1}, 'MODE'), ...
        lapfit.internal.real_scalar(varargin{2}, 'STEP')};
else
    error('lapfit:argument', 'the arguments do not fit; pass an array of blocks with their mode and step, or the name of a dump');
end
R = struct('count', lapfit.internal.lapfit_mex('residual_count', {part}), 'data', {part});
end

function part = dump_part(path, args)
given = lapfit.internal.name_values([{'BitDepth', 10, 'Part', [0, 1]}, args], {'BitDepth', 'Part'});
shares = full(lapfit.internal.real_array(given.Part, 'Part'));
if numel(shares) ~= 2
    error('lapfit:argument', 'Part is %s; pass two shares of the file, such as [0, 1]', lapfit.internal.size_text(shares));
end
[file, reason] = fopen(path, 'r');
if file < 0
    error('lapfit:argument', '%s: cannot read it: %s', path, reason);
end
closing = onCleanup(@() fclose(file));
dump = uint8(fread(file, Inf, '*uint8'));
part = {path, dump, lapfit.internal.whole_number(given.BitDepth, 'BitDepth'), shares(1), shares(2)};
end
