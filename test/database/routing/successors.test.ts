import { Problem } from '#problem';
import { Successors } from '../../../apps/tenant-runtime/routing/successors.ts';
import { superuserUrl, testConnections } from '../../support/index.ts';

const gone = await testConnections()
  .database(superuserUrl())
  .query({ text: 'SELECT FROM purged."Note"' })
  .catch((error) => error);
const lost = new Problem('unavailable', 'The database cannot be reached.');
const tenant = (id: string, namespace: string) => ({ id, slug: 'shop', version: 1, store: { namespace } });

describe.each([
  ['its tables are gone', gone],
  ['its connection is lost', lost],
])('a read that fails because %s', (_, error) => {
  const successorAmong = (current) =>
    new Successors({ get: () => current, reload: () => current }).after(error, tenant('first', 'old'), 0, true);

  test('runs again where its tenant has moved to', async () => {
    const moved = tenant('first', 'new');
    expect(await successorAmong(moved)).toBe(moved);
  });

  test('is not handed to another tenant that has taken the slug', async () => {
    await expect(successorAmong(tenant('second', 'new'))).rejects.toMatchObject({
      code: 'unavailable',
      message: expect.stringContaining('has been replaced'),
    });
  });
});
