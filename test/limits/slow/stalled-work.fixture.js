// node stalled-work.fixture.js LIMIT: does work of the build that LIMIT bounds, and suspends itself in the middle of it.
// It prints how long the work had run by then, and once it has been resumed, the outcome.
import { writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

const WORK = {
  async compileCpu() {
    const { checkFunctions } = await import('#functions');
    const { compileSchema } = await import('#schema');
    const host = { config: { functionThreads: 1 } };
    // Types take long to compile, and leave nothing to load.
    const types = 'type T = A<B>[];'.repeat(60_000);
    let count = 0;
    return () => checkFunctions(host, compileSchema('', `${types} // ${count++}`), 'tenant');
  },
  async imageTime() {
    const { default: sharp } = await import('sharp');
    const { render } = await import('../../../dist/libs/files/images/render.js');
    const create = { width: 4000, height: 4000, channels: 3, background: 'red' };
    const image = await sharp({ create }).png().toBuffer();
    return () => render(image, { width: 3000 }, 'png');
  },
};

function cpuTime() {
  const { user, system } = process.cpuUsage();
  return user + system;
}

const work = await WORK[process.argv[2]]();
await work();
// What a warm run costs tells when the next is well under way, however fast or busy the machine is.
const before = cpuTime();
await work();
const underWay = cpuTime() + (cpuTime() - before) / 5;

const began = performance.now();
const outcome = work().then(
  () => 'done',
  (problem) => `${problem.status} ${problem.message}`,
);
while (cpuTime() < underWay) await sleep(2);
writeSync(1, `${Math.ceil(performance.now() - began)}\n`);
process.kill(process.pid, 'SIGSTOP');
writeSync(1, await outcome);
