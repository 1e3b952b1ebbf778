import { Problem } from '#problem';
import { ANONYMOUS } from '#query';
import { CredentialChecks } from './credential-checks.ts';
import { Subscriber } from './subscriber.ts';

const subscriberWith = (token: string) =>
  new Subscriber({ principal: ANONYMOUS, token, holder: undefined, types: undefined, after: 0 }, () => undefined);

test('routine checks are spread over a round, and end the streams whose tokens have expired', async () => {
  const subscribers = Array.from({ length: 100 }, (_, index) => subscriberWith(String(index)));
  const asked: string[] = [];
  const checks = new CredentialChecks(new Set(subscribers), (token) => {
    asked.push(token);
    if (token === '99') throw new Problem('token_expired', 'It has expired.');
    return ANONYMOUS;
  });
  const start = Date.now();
  await checks.review(start + 5000);
  expect(asked.length).toBeLessThan(30);
  await checks.review(start + 26_000);
  expect(new Set(asked).size).toBe(100);
  expect(subscribers.filter(({ isOpen }) => !isOpen)).toEqual([subscribers[99]]);
});

test('a routine check does not undo what a later one has found', async () => {
  const subscriber = subscriberWith('token');
  const answers = [];
  const checks = new CredentialChecks(new Set([subscriber]), () => new Promise((resolve) => answers.push(resolve)));
  const routine = checks.review(Date.now() + 26_000);
  subscriber.checkedAt = 0;
  const doubted = checks.settle();
  answers[1]({ kind: 'user', id: 'demoted' });
  await doubted;
  answers[0]({ kind: 'user', id: 'as before' });
  await routine;
  expect(subscriber.principal).toMatchObject({ id: 'demoted' });
});
