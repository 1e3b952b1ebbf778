import type { Command } from 'commander';
import { controlUrl } from '../remote/connect.ts';
import { ControlPlane } from '../remote/control-plane.ts';
import { connectAs, forgetLogin, savedLogin, saveLogin, type Tokens } from '../remote/saved-login.ts';
import { Refusal } from '../terminal/failure.ts';
import { note, print, type OutputOptions } from '../terminal/output.ts';
import { ask, readStandardInput } from '../terminal/prompt.ts';

interface LoginOptions extends OutputOptions {
  readonly url?: string;
  readonly email?: string;
  readonly passwordStdin?: true;
  readonly code?: string;
}

export function addLoginCommands(program: Command): void {
  const withCredentials = (name: string): Command =>
    program
      .command(name)
      .option('--url <url>', 'the control plane')
      .option('--email <address>', "the account's address")
      .option('--password-stdin', 'read the password from standard input');

  withCredentials('signup').description('create an account, and log in to it').action(signUp);
  withCredentials('login')
    .description('log in, and use that account for later commands')
    .option('--code <code>', 'a code from the authenticator app, or a recovery code')
    .action(logIn);
  program.command('logout').description('end the saved login').action(logOut);
}

async function readCredentials(options: LoginOptions): Promise<{ email: string; password: string }> {
  const email = options.email ?? (await ask('E-mail', '--email'));
  const password = options.passwordStdin ? await readStandardInput() : await askPassword('Password');
  return { email, password };
}

function askPassword(question: string): Promise<string> {
  return ask(question, '--password-stdin', { hidden: true });
}

async function signUp(options: LoginOptions): Promise<void> {
  const control = new ControlPlane(controlUrl(options.url));
  const credentials = await readCredentials(options);
  if (!options.passwordStdin && (await askPassword('Password again')) !== credentials.password) {
    throw new Error('The two passwords differ.');
  }
  const { email } = credentials;
  const { body } = await control.call<Tokens | { token?: undefined }>('POST', '/signup', { body: credentials });
  if (body.token !== undefined) keep(options, control.url, email, body);
  else print(options, { url: control.url, email, loggedIn: false }, `Follow the link sent to ${email}, then log in.`);
}

async function logIn(options: LoginOptions): Promise<void> {
  const control = new ControlPlane(controlUrl(options.url));
  const credentials = await readCredentials(options);
  const { body } = await control.call<Tokens>('POST', '/login', { body: credentials }).catch(async (error: unknown) => {
    if (!(error instanceof Refusal) || error.problem.code !== 'totp_required') throw error;
    const code = options.code ?? (await ask('Code from the authenticator app', '--code'));
    return control.call<Tokens>('POST', '/account/totp/verify', { body: { challenge: error.problem.challenge, code } });
  });
  keep(options, control.url, credentials.email, body);
}

function keep(options: OutputOptions, url: string, email: string, tokens: Tokens): void {
  saveLogin(url, tokens);
  print(options, { url, email, loggedIn: true }, `Logged in to ${url} as ${email}.`);
  if (process.env.TERRACE_TOKEN) note('TERRACE_TOKEN is set, and commands will use it in place of this login.');
}

/** The login is forgotten whatever the server says, or a server that is gone could never be left. */
async function logOut(options: OutputOptions): Promise<void> {
  let url: string | undefined;
  try {
    const login = savedLogin();
    url = login?.url;
    if (login) await connectAs(login).call('POST', '/logout');
  } catch (error) {
    const endedAlready = error instanceof Refusal && error.problem.status === 401;
    if (!endedAlready) note('The server could not be told, so the session lasts there until it expires.');
  }
  forgetLogin();
  print(options, { url: url ?? null, loggedIn: false }, url ? `Logged out of ${url}.` : 'You were not logged in.');
}
