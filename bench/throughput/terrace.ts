import { succeeded } from '../../test/support/index.ts';
import { PASSWORD } from '../../test/support/tenant.ts';
import { authorId, PAGE } from './blog.ts';
import { CALLERS, type StartContender } from './contender.ts';

export const startTerrace: StartContender = async ({ runtime }, blog) => {
  const signIn = async (caller: number): Promise<string> => {
    const credentials = { email: `${authorId(caller)}@example.com`, password: PASSWORD };
    await succeeded(blog.admin.post('/users', { id: authorId(caller), ...credentials }));
    return (await succeeded(blog.anonymous.post<{ accessToken: string }>('/auth/login', credentials))).accessToken;
  };
  const tokens: string[] = [];
  while (tokens.length < CALLERS) tokens.push(...(await Promise.all([0, 1].map((n) => signIn(tokens.length + n)))));

  const posts = `/t/${blog.slug}/api/post`;
  const newest = `sort=-createdAt&limit=${PAGE}`;
  return {
    name: 'terrace',
    port: runtime.port,
    tokens,
    get: (post) => ({ path: `${posts}/${post}` }),
    list: (author) => ({ path: `${posts}?authorId=${author}&${newest}` }),
    embed: (author) => ({ path: `${posts}?authorId=${author}&${newest}&include=author,comments` }),
    create: (draft) => ({ method: 'POST', path: posts, body: JSON.stringify(draft) }),
  };
};
