import type { HttpRequest } from '../harness/http-connection.ts';
import { PAGE } from './blog.ts';
import type { StartContender } from './contender.ts';
import { runInPeers, startPeer } from './peer-process.ts';

const NEWEST = { orderBy: [{ createdAt: 'desc' }, { id: 'asc' }], take: PAGE };
const THREAD = { author: true, comments: { orderBy: { id: 'asc' } } };

export const startZenStack: StartContender = async (_, blog) => {
  runInPeers('node_modules/.bin/zen', 'generate', '--schema=blog.zmodel', '--output=generated', '--no-version-check');
  return {
    name: 'zenstack',
    ...(await startPeer('zenstack.js', blog)),
    get: (id) => read('findUnique', { where: { id } }),
    list: (authorId) => read('findMany', { where: { authorId }, ...NEWEST }),
    embed: (authorId) => read('findMany', { where: { authorId }, ...NEWEST, include: THREAD }),
    create: (draft, authorId) => ({
      method: 'POST',
      path: '/api/post/create',
      body: JSON.stringify({ data: { ...draft, authorId } }),
    }),
  };
};

function read(operation: string, args: object): HttpRequest {
  return { path: `/api/post/${operation}?q=${encodeURIComponent(JSON.stringify(args))}` };
}
