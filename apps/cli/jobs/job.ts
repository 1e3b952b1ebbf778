import type { Command } from 'commander';
import { parse, stringify } from 'lossless-json';
import type { Run, RunAttempt } from '#jobs';
import { paged, printList, type AsJson, type ListOptions } from '../commands/listing.ts';
import { jsonValue, tenantCommand, wholeNumber, type TenantOptions } from '../commands/options.ts';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import type { Answer } from '../remote/exchange.ts';
import { counted, note, print, properties } from '../terminal/output.ts';

interface RunOptions extends TenantOptions {
  readonly args?: unknown;
  readonly delay?: number;
  readonly key?: string;
  readonly wait?: boolean;
}

interface ChangeOptions extends TenantOptions {
  readonly all?: boolean;
  readonly name?: string;
}

interface Definition {
  readonly name: string;
  readonly parameters: readonly string[];
  readonly schedule: { readonly cron: string; readonly timeZone: string } | null;
  readonly events: readonly { readonly type: string }[];
  readonly runs: Readonly<Record<Run['status'], number>>;
}

export function addJobCommands(program: Command): void {
  const job = program.command('job').description("run and inspect a tenant's jobs");

  paged(tenantCommand(job, 'definitions')).description('list the jobs that the schema declares').action(definitions);
  paged(tenantCommand(job, 'list'))
    .description('list runs, newest first')
    .option('--status <status>', 'queued, running, succeeded, failed or cancelled')
    .option('--name <job>', 'only those of this job')
    .action(list);
  tenantCommand(job, 'run <name>')
    .description('run a job now')
    .option('--args <json>', 'its arguments, as a JSON object', jsonValue)
    .option('--delay <seconds>', 'start it later', wholeNumber)
    .option('--key <key>', 'add no run while one with this key waits')
    .option('--wait', 'wait for it to end, show its log, and fail unless it succeeded')
    .action(run);
  tenantCommand(job, 'show <id>').description('show a run, with its arguments and its event').action(show);
  tenantCommand(job, 'logs <id>').description("show a run's attempts and what each logged").action(logs);
  for (const [verb, status, done] of [
    ['retry', 'failed', 'Retrying'],
    ['cancel', 'queued', 'Cancelled'],
  ] as const) {
    tenantCommand(job, `${verb} [id]`)
      .description(`${verb} one run, or all that are ${status}`)
      .option('--all', `every ${status} run`)
      .option('--name <job>', `every ${status} run of this job`)
      .action((id: string | undefined, options: ChangeOptions, command: Command) => {
        if ([id, options.all, options.name].filter((given) => given !== undefined).length !== 1) {
          command.error("error: give one of a run's id, --name and --all");
        }
        return change(verb, done, id, options);
      });
  }
}

function definitions(options: TenantOptions & ListOptions): Promise<void> {
  return printList<Definition>(options, {
    path: tenantPath(options.tenant, 'job-definitions'),
    columns: {
      JOB: ({ name, parameters }) => (parameters.length > 0 ? `${name}(${parameters.join(', ')})` : name),
      SCHEDULE: ({ schedule }) => schedule && `${schedule.cron} ${schedule.timeZone}`,
      EVENTS: ({ events }) => events.map(({ type }) => type).join(',') || null,
      QUEUED: ({ runs }) => runs.queued,
      RUNNING: ({ runs }) => runs.running,
      SUCCEEDED: ({ runs }) => runs.succeeded,
      FAILED: ({ runs }) => runs.failed,
    },
    whenEmpty: 'The schema declares no jobs.',
  });
}

function list(options: TenantOptions & ListOptions & { status?: string; name?: string }): Promise<void> {
  return printList<AsJson<Run>>(options, {
    path: tenantPath(options.tenant, 'jobs'),
    filters: { status: options.status, name: options.name },
    columns: {
      ID: ({ id }) => id,
      JOB: ({ name }) => name,
      TRIGGER: ({ trigger }) => trigger,
      CREATED: ({ createdAt }) => createdAt,
      STATUS: ({ status }) => status,
      ATTEMPTS: ({ attempts }) => attempts,
      ERROR: ({ error }) => error?.message.split('\n')[0],
    },
    whenEmpty: 'No runs.',
  });
}

async function run(name: string, options: RunOptions): Promise<void> {
  const body = { name, args: options.args, delaySeconds: options.delay, key: options.key };
  let answer = await connect().call<AsJson<Run>>('POST', tenantPath(options.tenant, 'jobs'), { body });
  const { id } = answer.body;
  if (!options.wait) return print(options, answer.text, id);
  while (!answer.body.finishedAt) {
    const call = { query: { wait: true }, doing: `Running ${name} as ${id}` };
    answer = await connect().call<AsJson<Run>>('GET', tenantPath(options.tenant, 'jobs', id), call);
  }
  print(options, answer.text, options.json ? '' : describeAttempts(await attemptsOf(id, options)));
  if (answer.body.status === 'succeeded') return;
  if (!options.json) note(`The run ${id} ${answer.body.status === 'failed' ? 'failed' : 'was cancelled'}.`);
  process.exitCode = 1;
}

async function show(id: string, options: TenantOptions): Promise<void> {
  const { body, text } = await connect().call<AsJson<Run>>('GET', tenantPath(options.tenant, 'jobs', id));
  const { args, event } = parse(text) as { args: object; event: object | null };
  const described = properties({
    id: body.id,
    job: body.name,
    trigger: body.trigger,
    status: body.status,
    attempts: body.attempts,
    key: body.key,
    created: body.createdAt,
    'next attempt': body.nextAttemptAt,
    started: body.startedAt,
    finished: body.finishedAt,
    error: body.error?.message,
    args: stringify(args),
    event: event && stringify(event),
  });
  print(options, text, described);
}

type Attempts = Answer<{ items: AsJson<RunAttempt>[] }>;

function attemptsOf(id: string, { tenant }: TenantOptions): Promise<Attempts> {
  return connect().call('GET', tenantPath(tenant, 'jobs', id, 'logs'), { query: { limit: 1000 } });
}

async function logs(id: string, options: TenantOptions): Promise<void> {
  const attempts = await attemptsOf(id, options);
  print(options, attempts.text, describeAttempts(attempts));
}

function describeAttempts({ body }: Attempts): string {
  const lines = body.items.flatMap((attempt) => [
    `Attempt ${attempt.number}, ${attempt.startedAt}: ${attempt.outcome}`,
    ...attempt.logs.map(({ at, level, message }) => `  ${at} ${level.padEnd(5)} ${message}`),
    ...(attempt.error ? [`  ${attempt.error.message}`] : []),
  ]);
  return lines.join('\n') || 'No attempt has ended.';
}

async function change(verb: string, done: string, id: string | undefined, options: ChangeOptions): Promise<void> {
  const { tenant, name } = options;
  const path = tenantPath(tenant, 'jobs', ...(id === undefined ? [] : [id]), verb);
  const { body, text } = await connect().call<{ count?: number }>('POST', path, { body: { name } });
  print(options, text, `${done} ${counted(body.count ?? 1, 'run')}.`);
}
