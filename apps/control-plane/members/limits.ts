import type { Limit } from '#problem';

export const MEMBERS: Limit = { name: 'members', max: 1000, unit: 'members and open invitations in a tenant' };
export const INVITATION_DAYS: Limit = { name: 'invitationDays', max: 7, unit: 'days to accept an invitation' };
