import { fleetRollout } from './deploys/fleet-rollout.ts';
import { onlineDeploy } from './deploys/online-deploy.ts';
import type { Scenario } from './harness/scenario.ts';
import { throughput } from './throughput/throughput.ts';

export const SCENARIOS: Readonly<Record<string, Scenario>> = {
  'online-deploy': onlineDeploy,
  'fleet-rollout': fleetRollout,
  throughput,
};
