import { covers, inheritedPermissions, without } from './permissions.ts';

test.each([
  ['*', true],
  ['post.*', true],
  ['*.read', true],
  ['post.read', true],
  ['post.update', false],
  ['posts.*', false],
  ['*.delete', false],
])('%s covers post.read: %s', (pattern, expected) => {
  expect(covers(pattern, 'post.read')).toBe(expected);
});

test('inheritance is followed to its end, past a cycle and a role that is gone', () => {
  const roles = [
    { name: 'a', inherits: ['b', 'gone'], permissions: ['a.read'] },
    { name: 'b', inherits: ['a'], permissions: ['b.read'] },
    { name: 'c', inherits: [], permissions: ['*'] },
  ];
  expect(inheritedPermissions(roles, ['a'])).toEqual(['a.read', 'b.read']);
});

test("taking one action from a model's pattern leaves the others", () => {
  expect(without(['tag.*', 'post.*', 'post.read'], 'post.delete')).toEqual([
    'tag.*',
    'post.read',
    'post.create',
    'post.update',
  ]);
});
