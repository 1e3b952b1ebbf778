import { setImmediate } from 'node:timers/promises';
import { toProblem } from '#http';
import { MAIL_QUEUE, sealMail } from '#mail';
import { Problem, type Limit, type ProblemCode } from '#problem';
import { currentSpan } from '#telemetry';
import { isJsonObject, parseJson, stringifyJson, type JsonObject } from '#values';
import { Code, codeOf } from './code.ts';
import { OPERATIONS } from './context/operations.ts';
import { misuse, Trail, type Invocation, type Scope } from './context/scope.ts';
import type { Session } from './context/session.ts';
import { crashOf, crashProblem, crashText, exceeded, readThrown, refusalOf, type Crash } from './failure.ts';
import { timeLimit } from './limits.ts';
import type { LogLine } from './run.ts';
import type { Ending, Request } from './sandbox/protocol.ts';
import type { Thread } from './sandbox/thread.ts';

/** What the caller would have been told, had they made the same request themselves. The rest are the code's mistakes. */
const CALLERS_OWN: ReadonlySet<ProblemCode> = new Set([
  'forbidden',
  'not_found',
  'conflict',
  'unique_violation',
  'still_referenced',
  'stale_version',
  'validation_failed',
]);
const TENANTS_OWN: ReadonlySet<ProblemCode> = new Set(['quota_exceeded', 'feature_not_in_tier', 'rate_limited']);
/** A shorter secret would blot out ordinary words, and so give itself away. */
const REDACTED_FROM = 6;

export interface Start {
  readonly args: JsonObject;
  /** Members of the context, beside its functions. */
  readonly facts: object;
  readonly cpu: Limit;
  readonly signal?: AbortSignal | undefined;
}

/** One run of a routine's code: it serves the code's requests, keeps its log, and says what its ending means. */
export class Execution {
  readonly trail = new Trail();
  readonly logs: LogLine[] = [];
  readonly #stop = new AbortController();
  /** By request, the refusals that pass to the caller if the code does not catch them. */
  readonly #passing = new Map<number, Problem>();
  /** Settles when every request so far has been served. */
  #line: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly invocation: Invocation,
    private readonly thread: Thread,
  ) {}

  /** The JSON of what the code returned. It rejects with a 4xx for the code's own failure, and else with the cause. */
  async run(session: Session, { args, facts, cpu, signal }: Start): Promise<string> {
    const { invocation, thread, trail } = this;
    const { tenant, routine } = invocation;
    const code = await codeOf(tenant.schema, thread);
    if (!(code instanceof Code)) throw this.crashed(crashOf(code, undefined));

    const deadline = performance.now() + routine.timeoutMs;
    const scope: Scope = { ...invocation, session, trail, deadline, ended: this.#stop.signal };
    const timer = setTimeout(
      () => this.#stop.abort(this.crashed(exceeded(timeLimit(routine.timeoutMs)))),
      routine.timeoutMs,
    );
    const cancel = (): void => this.#stop.abort(new Problem('function_failed', `${routine.name} was stopped.`));
    signal?.addEventListener('abort', cancel);
    if (signal?.aborted) cancel();
    // A thread's messages arrive outside the request's trace.
    const span = currentSpan();
    try {
      const input = stringifyJson({ name: routine.name, args, facts });
      const ending = await thread.run(
        { kind: 'run', code: code.text, input, cpu },
        {
          cpu,
          signal: this.#stop.signal,
          onRequest: (request) =>
            void (span ? span.run(() => this.#serve(scope, request)) : this.#serve(scope, request)),
          onLog: ({ level, message }) => this.#log(level, message),
        },
      );
      if (ending.kind === 'returned') return ending.json;
      throw this.#problemOf(ending, code);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', cancel);
      this.#stop.abort();
      await this.#line;
    }
  }

  /** The last step before the commit: a queue that is away then fails the call, and does not lose its mail. */
  async sendMail(): Promise<void> {
    const { host, jobs, tenant } = this.invocation;
    for (const mail of this.trail.mails) {
      this.trail.hasEffects = true;
      await jobs.enqueue(MAIL_QUEUE, sealMail(host.vault, tenant.id, mail));
    }
  }

  /** Logs the crash, and gives what the caller is told of it. */
  crashed(crash: Crash): Problem {
    const { routine, principal } = this.invocation;
    this.#log('error', crashText(crash));
    return crashProblem(routine.name, { ...crash, message: this.#redact(crash.message) }, principal.kind === 'service');
  }

  #problemOf(ending: Ending, code: Code): Problem {
    const thrown = ending.kind === 'threw' ? readThrown(ending.json) : undefined;
    const chosen = thrown && refusalOf(thrown, (text) => this.#redact(text));
    if (chosen) return chosen;
    const crash = crashOf(ending, code);
    const passing = this.#passing.get(thrown?.request ?? 0);
    if (!passing) return this.crashed(crash);
    this.#log('warn', crashText(crash));
    return passing;
  }

  /** Once the call has ended the thread may be another's, so nothing more is sent to it. */
  async #serve(scope: Scope, { id, operation, json }: Request): Promise<void> {
    const { signal } = this.#stop;
    try {
      const answer = await this.#perform(scope, operation, json);
      if (!signal.aborted) this.thread.reply({ kind: 'reply', id, ok: true, json: answer });
    } catch (error) {
      if (signal.aborted) return;
      const problem = toProblem(error, scope.host.config);
      // The code can do nothing about a deadlock, a new schema or a lost database, and must not carry on past one.
      if (problem.status >= 500) return this.#stop.abort(error);
      const { code, status, message, errors, extensions } = problem;
      if (TENANTS_OWN.has(code) || (operation === 'db' && CALLERS_OWN.has(code))) this.#passing.set(id, problem);
      this.thread.reply({
        kind: 'reply',
        id,
        ok: false,
        json: JSON.stringify({ code, status, message, errors, ...extensions }),
      });
    }
  }

  /**
   * Requests are served in order, each in a turn of the event loop of its own, so that a flood of them takes one
   * connection and stalls no other tenant. Only a fetch lets the next begin before it has ended.
   */
  #perform(scope: Scope, name: string, json: string): Promise<string> {
    const { signal } = this.#stop;
    const turn = this.#line.then(() => (signal.aborted ? undefined : setImmediate()));
    const answer = turn.then(() => {
      signal.throwIfAborted();
      const operation = OPERATIONS.get(name);
      const input = parseJson(json);
      if (!operation || !isJsonObject(input)) throw misuse('The context has no such function.');
      return operation(scope, input);
    });
    this.#line = name === 'fetch' ? turn : answer.catch(() => undefined);
    return answer;
  }

  #log(level: LogLine['level'], message: string): void {
    this.logs.push({ at: new Date().toISOString(), level, message: this.#redact(message) });
  }

  /** It also makes the text one that PostgreSQL can store. */
  #redact(text: string): string {
    let redacted = text;
    for (const secret of this.trail.secrets) {
      if (secret.length < REDACTED_FROM) continue;
      redacted = redacted.replaceAll(secret, '[secret]').replaceAll(JSON.stringify(secret).slice(1, -1), '[secret]');
    }
    return redacted.toWellFormed().replaceAll('\0', '\uFFFD');
  }
}
