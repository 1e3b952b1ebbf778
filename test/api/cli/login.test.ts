import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { operator, reservePort, shared, signUp, succeeded, temporaryFolder, uniqueName } from '../../support/index.ts';
import { enableTotp, nextMail } from '../auth/auth.fixture.ts';
import { failing, printing, terraceWith } from './cli.fixture.ts';

const config = { XDG_CONFIG_HOME: temporaryFolder() };
const terrace = terraceWith(config);
const file = join(config.XDG_CONFIG_HOME, 'terrace/login.json');
const saved = () => JSON.parse(readFileSync(file, 'utf8'));
const email = `${uniqueName()}@example.com`;
const input = 'a long enough password';
const credentials = (address) => `--url ${shared.controlUrl}/v1/ --email ${address} --password-stdin`;

test('after signup, commands act as the account', async () => {
  expect(await terrace(`signup ${credentials(email)}`, { input })).toMatchObject(printing(`as ${email}`));
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(await terrace('tenant list')).toMatchObject(printing('No tenants'));
});

test('the saved token is not sent to another URL', async () => {
  const elsewhere = terraceWith({ ...config, TERRACE_URL: `http://127.0.0.1:${await reservePort()}` });
  expect(await elsewhere('tenant list')).toMatchObject(failing('not logged in'));
});

test('a token that is no longer good is renewed', async () => {
  writeFileSync(file, JSON.stringify({ ...saved(), token: 'lapsed' }));
  expect(await terrace('tenant list')).toMatchObject(printing('No tenants'));
  expect((await operator.as(saved().token).get('/account')).body.email).toBe(email);
});

test('logout ends the session on the server too', async () => {
  const { token } = saved();
  expect(await terrace('logout')).toMatchObject(printing('Logged out'));
  expect((await operator.as(token).get('/account')).status).toBe(401);
  expect(await terrace('tenant list')).toMatchObject(failing('No Terrace is running'));
});

test('login wants the right password, and a code where the account has a second factor', async () => {
  const account = await signUp();
  await succeeded(account.post('/account/email/send-verification', { email: account.email }));
  await succeeded(account.post('/account/email/verify', { token: (await nextMail(account.email, 'Verify')).token }));
  const { recoveryCodes } = await enableTotp(account, '/account');

  const login = `login ${credentials(account.email)}`;
  expect(await terrace(login, { input: 'wrong' })).toMatchObject(failing('invalid_credentials'));
  expect(await terrace(login, { input: account.password })).toMatchObject(failing('Use --code'));
  expect(await terrace(`${login} --code=${recoveryCodes[0]}`, { input: account.password })).toMatchObject({ code: 0 });
});

test('a URL that is not a control plane is called that', async () => {
  const at = (TERRACE_URL) => terraceWith({ TERRACE_URL, TERRACE_TOKEN: 'token' })('tenant list');
  expect(await at('localhost:4000')).toMatchObject(failing('is not a URL'));
  expect(await at(`http://127.0.0.1:${await reservePort()}`)).toMatchObject(
    failing(/No answer came.*\n.*ECONNREFUSED/),
  );
});
