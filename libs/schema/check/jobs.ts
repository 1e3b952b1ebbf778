import { CronExpressionParser } from 'cron-parser';
import { checkCondition } from '../expressions/check.ts';
import type { Vocabulary } from '../expressions/scope.ts';
import { JOB_ATTEMPTS, JOB_TIMEOUT } from '../limits.ts';
import type { Report } from '../report.ts';
import type { Job, JobSchedule, JobTrigger } from '../routine.ts';
import type { Model } from '../schema.ts';
import type { RoutineNode, Term } from '../syntax/tree.ts';
import { readInteger, readText } from './arguments.ts';
import type { Attribute } from './attributes.ts';
import { EVENT_KINDS } from './behaviour.ts';
import type { ValueScope } from './defaults.ts';
import { checkRoutine, type RoutineKind } from './routines.ts';
import { JOB } from './signatures.ts';

/** What expressions know, with the finished models, which say what they emit. */
export interface JobVocabulary extends Vocabulary {
  readonly models: ReadonlyMap<string, Model>;
}

const NO_RULES = 'A job runs as the service, and only code and admins start it. Put the rule on a procedure.';
const MISPLACED = new Map([
  ['@@allow', NO_RULES],
  ['@@deny', NO_RULES],
  ['@@schedule', 'A schedule is written @@cron("0 3 * * *").'],
  ['@@every', 'A schedule is written @@cron("*/5 * * * *").'],
  ['@@retries', 'Count the first try too, as in @@attempts(5).'],
  ['@@retry', 'Count the first try too, as in @@attempts(5).'],
]);

const KIND: RoutineKind = {
  attributes: JOB,
  defaultTimeoutMs: 30_000,
  longest: JOB_TIMEOUT,
  misplaced: ({ name }) => MISPLACED.get(name.text),
};
const DEFAULT_ATTEMPTS = 3;

export function checkJob(node: RoutineNode, vocabulary: JobVocabulary, scope: ValueScope): Job {
  const { report } = scope;
  const [routine, attributes] = checkRoutine(node, KIND, scope);
  const { result } = node.signature;
  if (result) report.error(result.span, 'invalid_field', 'Nobody waits for a job, so it has no result.');
  const [starter] = attributes.all('@@cron', '@@on');
  const required = [...routine.parameters.values()].find((one) => !one.optional && !one.list && !one.default);
  if (starter && required) {
    const message = `${starter.name} passes no arguments. Make "${required.name}" optional, or give it a @default.`;
    report.error(starter.span, 'invalid_attribute', message);
  }
  const cron = attributes.get('@@cron');
  return {
    ...routine,
    schedule: cron && readSchedule(cron, report),
    triggers: readTriggers(attributes.all('@@on'), vocabulary, report),
    attempts: readInteger(attributes.get('@@attempts')?.args.count, 1, JOB_ATTEMPTS.max, report) ?? DEFAULT_ATTEMPTS,
  };
}

function readSchedule({ args }: Attribute, report: Report): JobSchedule | undefined {
  const timeZone = readText(args.timeZone, report) ?? 'UTC';
  if (args.timeZone && !isTimeZone(timeZone)) {
    const advice = report.suggest(timeZone, Intl.supportedValuesOf('timeZone')) || ' Name one like "Europe/Berlin".';
    report.error(args.timeZone.span, 'invalid_value', `There is no such time zone.${advice}`);
  }
  const cron = readText(args.schedule, report)?.trim();
  if (!args.schedule || cron === undefined) return undefined;
  const fault = cronFault(cron);
  return fault ? report.error(args.schedule.span, 'invalid_value', fault) : { cron, timeZone };
}

function isTimeZone(timeZone: string): boolean {
  try {
    // Only later versions of Node take an offset such as "+01:00", and a schema must mean the same to all of them.
    return /^[A-Za-z]/.test(timeZone) && !!new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
  } catch {
    return false;
  }
}

function cronFault(cron: string): string | undefined {
  if (!/^\S+(?:\s+\S+){4,5}$/.test(cron)) {
    return 'A schedule has five fields: minute, hour, day, month and weekday. "0 3 * * *" is every day at 3:00.';
  }
  // The parser draws a number for an H each time, so no two workers would agree.
  if (/(?<![a-z])h/i.test(cron)) return 'A schedule cannot use "H". Choose a value.';
  try {
    CronExpressionParser.parse(cron);
    return undefined;
  } catch (error) {
    return `This schedule is not valid: ${(error as Error).message.slice(0, 200).replace(/\.?$/, '.')}`;
  }
}

function readTriggers(attributes: readonly Attribute[], vocabulary: JobVocabulary, report: Report): JobTrigger[] {
  const triggers = new Map<string, JobTrigger>();
  for (const { args, span } of attributes) {
    const event = args.event && readEvent(args.event, vocabulary, report);
    if (!event) continue;
    const { model, kind } = event;
    const type = `${model.name}.${kind}`;
    if (triggers.has(type)) report.error(span, 'duplicate', `${type} is given twice. Join its conditions with "||".`);
    const where = args.where && checkCondition(args.where, { vocabulary, model, use: 'trigger', report });
    triggers.set(type, { model: model.name, kind, where });
  }
  return [...triggers.values()];
}

function readEvent(
  term: Term,
  { models }: JobVocabulary,
  report: Report,
): { model: Model; kind: JobTrigger['kind'] } | undefined {
  const [name, word, surplus] = partsOf(term);
  if (name === undefined || word === undefined || surplus !== undefined) {
    return report.error(term.span, 'invalid_argument', 'Expected an event such as Post.created.');
  }
  const model = models.get(name);
  if (!model) {
    return report.error(term.span, 'unknown_name', `There is no model ${name}.${report.suggest(name, models.keys())}`);
  }
  const kind = EVENT_KINDS.find((known) => known === word);
  if (!kind) {
    const advice = report.suggest(word, EVENT_KINDS) || ` They are ${EVENT_KINDS.join(', ')}.`;
    return report.error(term.span, 'invalid_argument', `"${word}" is not an event.${advice}`);
  }
  if (model.emit?.includes(kind)) return { model, kind };
  return report.error(term.span, 'invalid_argument', `${name} does not emit this. Give it @@emit(${kind}).`);
}

function partsOf(term: Term): string[] {
  if (term.kind === 'string') return term.text.split('.');
  return term.kind === 'member' && term.owner.kind === 'name' ? [term.owner.text, term.name.text] : [];
}
