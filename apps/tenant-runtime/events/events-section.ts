import { jsonResponse, queryParameter, TOKEN_REQUIRED, type Section } from '#codegen';

const TEXT = { type: 'string' };
const POSITION = { type: 'string', pattern: '^\\d{1,15}$' };
const TICKET = {
  type: 'object',
  properties: { ticket: TEXT, expiresAt: { type: 'string', format: 'date-time' } },
  required: ['ticket', 'expiresAt'],
};

export const EVENTS_SECTION: Section = {
  tag: 'Live updates',
  operations: [
    {
      method: 'get',
      path: '/events',
      operationId: 'streamEvents',
      summary: 'Stream the changes that you may read, as server-sent events',
      parameters: [
        queryParameter('types', { type: 'array', items: TEXT }, 'Such as `Post.created`. All, unless given.'),
        queryParameter('ticket', TEXT, 'In place of a bearer token, for `EventSource`.'),
        queryParameter('after', POSITION, 'The id of the last message received.'),
        { name: 'Last-Event-ID', in: 'header', schema: POSITION, description: 'Outranks `after`.' },
      ],
      responses: {
        200: {
          description: 'Each change is named by its type, and holds `{ id, type, timestamp, recordId, data }`.',
          content: { 'text/event-stream': { schema: TEXT } },
        },
      },
    },
    {
      method: 'post',
      path: '/events/tickets',
      operationId: 'issueEventTicket',
      summary: 'Get a ticket that opens a stream for a minute',
      security: TOKEN_REQUIRED,
      responses: { 201: jsonResponse('The ticket.', TICKET) },
    },
  ],
};
