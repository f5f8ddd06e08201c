function [state, slot] = slot(B, width, height, mode, member)
%SLOT  A codebook's state and one of its transforms, as the gateway reads them.
state = lapfit.internal.state_of(B, 'B', 'learn_codebook');
whole = @lapfit.internal.whole_number;
slot = [whole(width, 'WIDTH'), whole(height, 'HEIGHT'), whole(mode, 'MODE'), whole(member, 'MEMBER')];
if slot(4) == 0
    error('lapfit:argument', 'MEMBER is 0; members count from 1');
end
end
