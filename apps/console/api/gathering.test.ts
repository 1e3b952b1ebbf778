import { gathering } from './gathering.ts';

test('look-ups of one client share requests of a bounded size, and those of another never join them', async () => {
  const asked = [];
  const find = gathering(2, async (client, ids) => {
    asked.push([client.name, ...ids]);
    return ids.filter((id) => id !== 'gone').map((id) => ({ id }));
  });
  const [one, other] = [{ name: 'one' }, { name: 'other' }];
  const found = await Promise.all([find(one, 'a'), find(other, 'b'), find(one, 'gone'), find(one, 'c')]);
  expect(found).toEqual([{ id: 'a' }, { id: 'b' }, null, { id: 'c' }]);
  expect(await find(one, 'd')).toEqual({ id: 'd' });
  expect(asked).toEqual([
    ['one', 'a', 'gone'],
    ['other', 'b'],
    ['one', 'c'],
    ['one', 'd'],
  ]);
});
