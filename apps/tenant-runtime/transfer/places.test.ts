import { Places } from './places.ts';

const limit = (max: number, unit: string) => ({ name: 'places', max, unit });
const LIMITS = { runtime: limit(3, 'in all'), tenant: limit(2, 'each') };

function placesWaiting(waitMs: number) {
  const places = new Places(LIMITS, waitMs);
  const started: string[] = [];
  const enter = (name: string, isEndUser = false) => {
    let leave = () => {};
    const left = new Promise<void>((resolve) => (leave = resolve));
    const done = places.hold({ tenantId: name.charAt(0), isEndUser }, async () => {
      started.push(name);
      await left;
    });
    return { done, leave: () => (leave(), done) };
  };
  return { enter, started };
}

test('work waits for a place of its tenant and of the runtime, and those who can start pass it', async () => {
  const { enter, started } = placesWaiting(60_000);
  const [a1, a2, a3, b1, c1] = ['a1', 'a2', 'a3', 'b1', 'c1'].map((name) => enter(name));
  await b1.leave();
  await c1.leave();
  expect(started).toEqual(['a1', 'a2', 'b1', 'c1']);
  await Promise.all([a1, a2, a3].map(({ leave }) => leave()));
  expect(started.at(-1)).toBe('a3');
});

test('end users leave a place to the service key, and are refused when none comes free', async () => {
  const { enter, started } = placesWaiting(1);
  enter('a1', true);
  await expect(enter('a2', true).done).rejects.toThrow('at most 1 each, by end users');
  await enter('a3').leave();
  expect(started).toEqual(['a1', 'a3']);
});
