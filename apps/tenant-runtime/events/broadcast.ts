import { setImmediate as breathe } from 'node:timers/promises';
import { eventJson, readHeaders, typeOf, type EventHeader } from '#events';
import { isDatabaseError } from '#postgres';
import { layoutOf, planSightings, type EventRange, type Sighting } from '#query';
import type { Tenant } from '../tenants/tenant.ts';
import { frame, type Subscriber } from './subscriber.ts';

/** Writing to thousands of sockets takes long enough that the runtime's requests are let in between. */
const SENDS_AT_ONCE = 250;

interface Message {
  readonly event: EventHeader;
  readonly text: string;
  readonly seenBy: Sighting['seenBy'];
}

/** Sends each subscriber what it may see of the range, if it has come as far as the range and no further. */
export async function broadcast(tenant: Tenant, subscribers: readonly Subscriber[], range: EventRange): Promise<void> {
  try {
    await sendRange(tenant, subscribers, range);
  } catch (error) {
    // A record whose values cannot be read back or judged would fail the statement every time.
    if (!isDatabaseError(error) || !error.code?.startsWith('22')) throw error;
    const middle = Math.floor((range.after + range.through) / 2);
    if (middle === range.after) return skip(subscribers, range);
    await broadcast(tenant, subscribers, { after: range.after, through: middle });
    await broadcast(tenant, subscribers, { after: middle, through: range.through });
  }
}

function skip(subscribers: readonly Subscriber[], { through }: EventRange): void {
  for (const subscriber of subscribers) {
    if (subscriber.checkedAt > 0 && subscriber.position < through) subscriber.reset(through);
  }
}

async function sendRange(tenant: Tenant, all: readonly Subscriber[], range: EventRange): Promise<void> {
  const subscribers = all.filter(({ position }) => position >= range.after && position < range.through);
  const events = await readHeaders(tenant.store.database, tenant.id, range);
  const messages = await messagesOf(tenant, subscribers, events, range);
  // Today's policies cannot judge a record of another layout, nor one that has just been swept.
  const isStale = ({ model, layout }: EventHeader): boolean => {
    const current = tenant.schema.models.get(model);
    return !current || layoutOf(current) !== layout;
  };
  const lost = events.findLast(isStale)?.position ?? (events[0]?.position ?? range.through + 1) - 1;
  for (const subscriber of subscribers) if (subscriber.position < lost) subscriber.reset(lost);

  const texts = subscribers.map(() => '');
  for (const { event, text, seenBy } of messages) {
    const type = typeOf(event);
    for (const index of seenBy.flat()) {
      const subscriber = subscribers[index];
      if (!subscriber || subscriber.position >= event.position) continue;
      if (subscriber.subscription.types?.has(type) ?? true) texts[index] += text;
    }
  }
  let sends = 0;
  for (const [index, subscriber] of subscribers.entries()) {
    const text = texts[index];
    if (text && ++sends % SENDS_AT_ONCE === 0) await breathe();
    // One whose rights came into doubt during the queries gets the range again, by its new ones.
    if (subscriber.checkedAt === 0) continue;
    subscriber.position = range.through;
    if (text) subscriber.send(text);
  }
}

async function messagesOf(
  { schema, store }: Tenant,
  subscribers: readonly Subscriber[],
  events: readonly EventHeader[],
  range: EventRange,
): Promise<Message[]> {
  const principals = subscribers.map(({ principal }) => principal);
  const byPosition = new Map(events.map((event) => [event.position, event]));
  const models = [...new Set(events.map(({ model }) => model))].flatMap((name) => schema.models.get(name) ?? []);
  const messages: Message[] = [];
  for (const statement of models.flatMap((model) => planSightings(schema, model, principals, store.namespace, range))) {
    for (const { position, recordId, record, seenBy } of await store.database.query<Sighting>(statement)) {
      const event = byPosition.get(position);
      if (event)
        messages.push({ event, seenBy, text: frame(position, typeOf(event), eventJson(event, recordId, record)) });
    }
  }
  return messages.toSorted((a, b) => a.event.position - b.event.position);
}
