import type { HttpResponse } from '../harness/http-connection.ts';
import type { Exchange } from '../harness/load.ts';
import { authorId, AUTHORS, COMMENTS_PER_POST, isVisible, newestVisible, PAGE, POSTS } from './blog.ts';
import { CALLERS, type Contender } from './contender.ts';

export type Workload = (contender: Contender, pick: (bound: number) => number) => Exchange;

const BODY = 'All work and no play. '.repeat(9);

// Responses are searched and not parsed: parsing an embed costs about as much as serving it.

const get: Workload = (contender, pick) => {
  const caller = pick(CALLERS);
  let post = 1 + pick(POSTS);
  while (!isVisible(post, caller)) post = 1 + pick(POSTS);
  return {
    ...contender.get(post),
    token: contender.tokens[caller],
    isRight: (response) => holdsPosts(response, [post]),
  };
};

const list: Workload = (contender, pick) => {
  const [caller, author] = [pick(CALLERS), pick(AUTHORS)];
  return {
    ...contender.list(authorId(author)),
    token: contender.tokens[caller],
    isRight: (response) => holdsPosts(response, newestVisible(author, caller)),
  };
};

const embed: Workload = (contender, pick) => {
  const [caller, author] = [pick(CALLERS), pick(AUTHORS)];
  return {
    ...contender.embed(authorId(author)),
    token: contender.tokens[caller],
    isRight: (response) =>
      holdsPosts(response, newestVisible(author, caller)) &&
      occurrences(response.body, `"Author ${author}"`) === PAGE &&
      occurrences(response.body, '"Comment ') === PAGE * COMMENTS_PER_POST,
  };
};

const create: Workload = (contender, pick) => {
  const caller = pick(CALLERS);
  const title = `Draft ${pick(1e9)}`;
  return {
    ...contender.create({ title, body: BODY }, authorId(caller)),
    token: contender.tokens[caller],
    isRight: ({ status, body }) =>
      status < 300 && body.includes(`"${title}"`) && body.includes(`"${authorId(caller)}"`),
  };
};

/** `create` comes last, since its posts would change what the others should see. */
export const WORKLOADS = { get, list, embed, create };

/** Whether it holds these posts in this order, and no others. */
function holdsPosts({ status, body }: HttpResponse, posts: readonly number[]): boolean {
  const mark = '"Post ';
  let at = 0;
  for (const post of posts) {
    at = body.indexOf(mark, at) + mark.length;
    if (at < mark.length || !body.startsWith(`${post}"`, at)) return false;
  }
  return status === 200 && !body.includes(mark, at);
}

function occurrences(text: string, part: string): number {
  let count = 0;
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + part.length)) count++;
  return count;
}
