import { quoteName } from '#sql';
import type { TestTenant } from '../../test/support/index.ts';
import type { HttpRequest } from '../harness/http-connection.ts';
import { PAGE } from './blog.ts';
import type { StartContender } from './contender.ts';
import { startPeer } from './peer-process.ts';

const ROLE = 'postgraphile_caller';
const CALLER = `(SELECT current_setting('jwt.claims.sub', true))`;

const POST = 'id: rowId title body published createdAt authorId';
const THREAD = `${POST} authorByAuthorId { id: rowId name } commentsByPostId { nodes { id: rowId body postId } }`;

const newest = (fields: string): string => `query ($author: String!) {
  allPosts(condition: { authorId: $author }, orderBy: [CREATED_AT_DESC, ROW_ID_ASC], first: ${PAGE}) { nodes { ${fields} } }
}`;

const QUERIES = {
  get: `query ($id: Int!) { postByRowId(rowId: $id) { ${POST} } }`,
  list: newest(POST),
  embed: newest(THREAD),
  create: `mutation ($post: PostInput!) { createPost(input: { post: $post }) { post { ${POST} } } }`,
};

export const startPostGraphile: StartContender = async (_, blog) => {
  await addRowSecurity(blog);
  return {
    name: 'postgraphile',
    ...(await startPeer('postgraphile.js', blog, { ROLE })),
    get: (id) => graphql(QUERIES.get, { id }),
    list: (author) => graphql(QUERIES.list, { author }),
    embed: (author) => graphql(QUERIES.embed, { author }),
    create: (draft, authorId) => graphql(QUERIES.create, { post: { ...draft, authorId } }),
  };
};

function graphql(query: string, variables: object): HttpRequest {
  return { method: 'POST', path: '/graphql', body: JSON.stringify({ query, variables }) };
}

/** The blog's rules as row-level security, which binds this one role: every other login passes it by. */
async function addRowSecurity(blog: TestTenant): Promise<void> {
  const logins = await blog.sql<{ name: string }>('SELECT rolname AS name FROM pg_roles WHERE rolcanlogin');
  for (const { name } of logins) await blog.sql(`ALTER ROLE ${quoteName(name)} BYPASSRLS`);
  const tables = quoteName(blog.namespace);
  await blog.sql(`
    CREATE ROLE ${ROLE};
    GRANT USAGE ON SCHEMA ${tables} TO ${ROLE};
    GRANT SELECT ON ${tables}."Author", ${tables}."Post", ${tables}."Comment" TO ${ROLE};
    GRANT INSERT ON ${tables}."Post" TO ${ROLE};
    ALTER TABLE ${tables}."Post" ENABLE ROW LEVEL SECURITY;
    CREATE POLICY read ON ${tables}."Post" FOR SELECT USING (published OR "authorId" = ${CALLER});
    CREATE POLICY write ON ${tables}."Post" FOR INSERT WITH CHECK ("authorId" = ${CALLER});
    COMMENT ON COLUMN ${tables}."Post"."createdAt" IS '@behavior +orderBy'`);
}
