import { useState } from 'react';
import {
  ApiError,
  control,
  fieldError,
  finished,
  path,
  runtimeClient,
  type Operation,
  type Tenant,
} from '../../api/index.ts';
import { createFirstKey } from '../first-key.ts';

/** What the tenant begins with. */
export interface Start {
  readonly source: string;
  readonly functions?: string | null;
  readonly sample?: object;
  readonly request?: string;
}

export type Step = 'create' | 'deploy' | 'sample' | 'key';

type NewTenant = Pick<Tenant, 'name' | 'slug' | 'mode'>;

export interface Launch {
  readonly run: (input: NewTenant, start: Start | undefined) => Promise<Tenant>;
  readonly underWay: boolean;
  readonly done: readonly Step[];
  readonly operation: Operation | undefined;
}

export function stepsOf(start: Start | undefined): Step[] {
  if (!start) return ['create'];
  return start.sample ? ['create', 'deploy', 'sample', 'key'] : ['create', 'deploy', 'key'];
}

async function requestTenant(input: NewTenant): Promise<Operation> {
  try {
    return await control.post('/tenants', input);
  } catch (error) {
    const taken = error instanceof ApiError && error.status === 409 && error.errors.length === 0;
    throw taken ? fieldError('slug', error.message) : error;
  }
}

/** From nothing to a live API. After a failure, running it again goes on from the step that failed. */
export function useLaunch(): Launch {
  const [underWay, setUnderWay] = useState(false);
  const [done, setDone] = useState<readonly Step[]>([]);
  const [operation, setOperation] = useState<Operation>();

  async function run(input: NewTenant, start: Start | undefined): Promise<Tenant> {
    async function step(name: Step, work: () => Promise<unknown>): Promise<void> {
      if (done.includes(name) || !stepsOf(start).includes(name)) return;
      await work();
      setOperation(undefined);
      setDone((earlier) => [...earlier, name]);
    }
    async function follow(started: Operation): Promise<unknown> {
      setUnderWay(true);
      return finished(started, setOperation);
    }
    const base = path`/tenants/${input.slug}`;
    try {
      // The form stays in view until the server has accepted the slug.
      await step('create', async () => follow(await requestTenant(input)));
      const tenant = await control.get<Tenant>(base);
      const release = { source: start?.source, functions: start?.functions ?? undefined };
      await step('deploy', async () => follow(await control.post(`${base}/deployments`, release)));
      await step('sample', () => runtimeClient(tenant).post('/batch', start?.sample));
      await step('key', () => createFirstKey(tenant, { request: start?.request, welcome: true }));
      return tenant;
    } catch (error) {
      setUnderWay(false);
      throw error;
    }
  }

  return { run, underWay, done, operation };
}
