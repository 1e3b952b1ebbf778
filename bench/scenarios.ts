import { fleetRollout } from './deploys/fleet-rollout.ts';
import { onlineDeploy } from './deploys/online-deploy.ts';
import { events } from './events/events.ts';
import { streams } from './events/streams.ts';
import { growth } from './growth/growth.ts';
import type { Scenario } from './harness/scenario.ts';
import { overload } from './overload/overload.ts';
import { cursor } from './tenants/cursor.ts';
import { databases } from './tenants/databases.ts';
import { neighbour } from './tenants/neighbour.ts';
import { provisioning } from './tenants/provisioning.ts';
import { tenants } from './tenants/tenants.ts';
import { tiers } from './tenants/tiers.ts';
import { throughput } from './throughput/throughput.ts';
import { transfer } from './transfer/transfer.ts';

export const SCENARIOS: Readonly<Record<string, Scenario>> = {
  'online-deploy': onlineDeploy,
  'fleet-rollout': fleetRollout,
  throughput,
  tenants,
  databases,
  provisioning,
  neighbour,
  overload,
  cursor,
  tiers,
  events,
  streams,
  transfer,
  growth,
};
