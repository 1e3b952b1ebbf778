import { compileSchema, modelNamed } from '#schema';
import { isFollowedByRules } from './followed.ts';

const IS_MEMBER = 'members?[id == auth().id]';

test.each([
  ['no rule', '', '', false],
  ["a model's rule", `@@allow("update", ${IS_MEMBER})`, '', true],
  ['a rule about new records alone', `@@allow("create", ${IS_MEMBER})`, '', false],
  ["a procedure's rule", '', `@@allow(exists(Project, id == this.projectId && ${IS_MEMBER}))`, true],
])('whether a relation is followed by %s', (_, ofModel, ofProcedure, isFollowed) => {
  const schema = compileSchema(`
    model Person {
      id       String    @id
      projects Project[]
    }
    model Project {
      id      Int      @id
      members Person[]
      ${ofModel}
    }
    mutation procedure archive(projectId: Int) {
      ${ofProcedure}
    }`);
  expect(isFollowedByRules(schema, modelNamed(schema, 'Project'), 'members')).toBe(isFollowed);
});
