import { STREAM_STALL } from '#events';
import { ANONYMOUS } from '#query';
import { Subscriber } from './subscriber.ts';

const subscription = {
  principal: ANONYMOUS,
  token: undefined,
  address: '127.0.0.1',
  holder: undefined,
  types: undefined,
  after: 0,
};
const MUCH = 'x'.repeat(100_000);

test('a subscriber that takes nothing is passed over, and then dropped', () => {
  const subscriber = new Subscriber(subscription, () => undefined);
  subscriber.send(MUCH);
  subscriber.tend(Date.now());
  expect(subscriber).toMatchObject({ isOpen: true, hasRoom: false });
  subscriber.tend(Date.now() + STREAM_STALL.max + 1);
  expect(subscriber.isOpen).toBe(false);
});

test('one that catches up asks for more, and is kept', async () => {
  let onRoom;
  const room = new Promise<void>((resolve) => (onRoom = resolve));
  const subscriber = new Subscriber(subscription, () => onRoom());
  subscriber.send(MUCH);
  subscriber.body.on('data', () => undefined);
  await room;
  subscriber.tend(Date.now() + STREAM_STALL.max + 1);
  expect(subscriber.hasRoom).toBe(true);
});
