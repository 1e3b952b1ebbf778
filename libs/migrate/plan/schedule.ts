import type { Action, Stage, Step } from '../steps/step.ts';
import type { Site } from './site.ts';

/** What one step does in one stage. */
export interface Task {
  readonly step: Step;
  readonly actions: readonly Action[];
}

export interface Schedule {
  /** Unseen by the running version, and undone by dropping whatever has a staged name. */
  readonly expand: readonly Task[];
  /** One transaction. */
  readonly switch: readonly Task[];
  readonly contract: readonly Task[];
}

const CLEAR: readonly Stage[] = [
  'unlink',
  'release',
  'vacate',
  'rename',
  'vacateColumns',
  'renameColumns',
  'alter',
  'create',
];
const BUILD: readonly Stage[] = ['columns', 'fill', 'constrain'];
const SETTLE: readonly Stage[] = ['adopt', 'require', 'finish', 'repair', 'link', 'data'];

export function scheduleOf(steps: readonly Step[], site: Site): Schedule {
  const scripts = steps.map((step) => ({ step, script: step.script(site) }));
  const tasks = (stages: readonly Stage[]): Task[] =>
    stages.flatMap((stage) =>
      scripts
        .map(({ step, script }) => ({ step, actions: script[stage] ?? [] }))
        .filter(({ actions }) => actions.length > 0),
    );
  return {
    expand: site.online ? tasks(BUILD) : [],
    switch: tasks([...CLEAR, ...(site.online ? [] : BUILD), ...SETTLE]),
    contract: tasks(['validate']),
  };
}

export function sqlOf(action: Action): string {
  return typeof action === 'string' ? action : action.sql;
}

export function tasksOf(schedule: Schedule): Task[] {
  return [...schedule.expand, ...schedule.switch, ...schedule.contract];
}
