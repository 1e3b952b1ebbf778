import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { jest } from '@jest/globals';
import { PROMISES } from '../../../chaos/findings.ts';
import { PLANTS } from '../../../chaos/plants.ts';
import { Child } from '../../support/child.ts';
import { eventually, findProgram, temporaryFolder } from '../../support/index.ts';
import { descendantsOf } from '../platform/servers.fixture.ts';

// The run ends itself before this.
jest.setTimeout(480_000);

function chaos(...flags: string[]) {
  const folder = temporaryFolder();
  const env = { ...process.env, TMPDIR: folder };
  return { folder, run: new Child(process.execPath, ['dist/chaos/main.js', '--tenants', '4', ...flags], { env }) };
}

/** Where nothing reaps orphans, one that has ended stays as a zombie. */
function isAlive({ pid }) {
  return /^\s*[^Z\s]/.test(spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).stdout);
}

(findProgram('redis-server') ? describe : describe.skip)('npm run chaos', () => {
  test('a rolling restart and every kind of fault break no promise, and then every planted fault is caught', async () => {
    const { run, folder } = chaos('--seed', '1', '--seconds', '8', '--plant', 'all', '--json');
    const code = await run.exited;
    if (!run.stdout) throw new Error(run.stderr);
    const { findings, planted, figures, timeline } = JSON.parse(run.stdout);

    expect(findings).toEqual([]);
    expect(timeline.filter(({ kind }) => kind === 'fault')).toHaveLength(14);
    for (const name of ['requests in the rolling restart', 'writes acknowledged', 'deploys', 'rollouts', 'moves']) {
      expect([name, figures[name] > 0]).toEqual([name, true]);
    }
    const caughtBy = planted.map(({ name, finding }) => [name, finding?.check]);
    expect(caughtBy).toEqual(Object.entries(PLANTS).map(([name, { check }]) => [name, check]));
    expect(new Set(caughtBy.map(([, check]) => check))).toEqual(new Set(Object.keys(PROMISES)));
    expect(code).toBe(1);
    expect(readdirSync(folder)).toEqual([]);
  });

  test('a run that is interrupted leaves no process and no file', async () => {
    const { run, folder } = chaos();
    const started = await eventually(() => {
      const all = descendantsOf(run.process.pid!);
      expect(all.filter(({ command }) => /node|MainThread/.test(command))).toHaveLength(4);
      return all;
    });
    expect(await run.stop('SIGINT')).toBe(2);
    expect(run.stdout).toContain('It was stopped by SIGINT.');
    await eventually(() => expect(started.filter(isAlive)).toEqual([]));
    expect(readdirSync(folder)).toEqual([]);
  });
});
