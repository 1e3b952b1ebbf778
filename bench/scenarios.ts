import type { Scenario } from './harness/scenario.ts';
import { throughput } from './throughput/throughput.ts';

export const SCENARIOS: Readonly<Record<string, Scenario>> = { throughput };
