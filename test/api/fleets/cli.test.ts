import { runCli, shared } from '../../support/index.ts';
import { createFleet, item, put } from './fleet.fixture.ts';

const env = { TERRACE_URL: shared.controlUrl, TERRACE_TOKEN: shared.operatorToken };

test('the command line names the tenant that blocks a rollout, fails with it, and retries', async () => {
  const { name, members } = await createFleet(item('name String?'), ['schema']);
  const [member] = members;
  await put(member, { id: 1, name: 'twin' }, { id: 2, name: 'twin' });
  const rollOut = (...flags) =>
    runCli(['rollout', '-', '--fleet', name, ...flags], { env, input: item('name String? @unique') });
  const naming = { code: 1, stdout: expect.stringContaining(member.slug) };

  expect(await rollOut('--dry-run')).toMatchObject(naming);
  expect(await rollOut('--allow', 'slow,breaking', '--waves', '1,50%')).toMatchObject(naming);
  await member.service.delete('/api/item/2');
  expect(await runCli(['fleet', 'retry', name], { env })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('1 of 1 done'),
  });
});
