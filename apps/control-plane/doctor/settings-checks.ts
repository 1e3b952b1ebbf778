import { variables, type Config, type Environment } from '#config';
import { nearest } from '#problem';
import { faultsOr, warning, type Verdict } from './finding.ts';

/** Those of the CLI. */
const CLIENT_VARIABLES = ['TERRACE_URL', 'TERRACE_TOKEN', 'TERRACE_TENANT', 'TERRACE_BACKUP_KEY'];
/** 128 bits, in hexadecimal. */
const STRONG_LENGTH = 32;
const RANDOM = 'Make one with `openssl rand -base64 32`.';

export function checkNames(environment: Environment): Verdict[] {
  const known = [...Object.keys(variables.shape), ...CLIENT_VARIABLES];
  const unknown = Object.keys(environment).filter((name) => name.startsWith('TERRACE_') && !known.includes(name));
  return faultsOr(
    'Every setting is valid.',
    ...unknown.map((name) => {
      const meant = nearest(name, known);
      return warning(`${name} is not a setting, and is ignored.`, meant ? `Did you mean ${meant}?` : 'Remove it.');
    }),
  );
}

export function checkSecrets({ secret, operatorToken, metricsToken }: Config, given: Environment): Verdict[] {
  const unset = ['TERRACE_SECRET', 'TERRACE_OPERATOR_TOKEN'].filter((name) => !given[name]);
  const short = (name: string): string => `${name} is under ${STRONG_LENGTH} characters, and could be guessed.`;
  const all = [secret, operatorToken, metricsToken];
  return faultsOr(
    'The secret and the tokens are long, and differ.',
    unset.length > 0 &&
      warning(
        `Without ${unset.join(' and ')} only \`up\` can run, on what it generates.`,
        'Back up secrets.json in the data folder, or set the variables from it.',
      ),
    secret.length < STRONG_LENGTH &&
      warning(short('TERRACE_SECRET'), `${RANDOM} Once there is data, rotate to it as docs/secret-rotation.md says.`),
    operatorToken.length < STRONG_LENGTH && warning(short('TERRACE_OPERATOR_TOKEN'), RANDOM),
    new Set(all).size < all.length &&
      warning('The secret and the tokens are not all different.', `Give each a value of its own. ${RANDOM}`),
    metricsToken === undefined &&
      warning('Only the operator token can read /metrics.', 'Set TERRACE_METRICS_TOKEN, and give that to Prometheus.'),
  );
}

export function checkUrls({ controlUrl, runtimeUrl, baseDomain }: Config): Verdict[] {
  const [control, runtime] = [new URL(controlUrl), new URL(runtimeUrl)];
  const plain = [control, runtime].filter(({ protocol }) => protocol !== 'https:').map(({ origin }) => origin);
  return faultsOr(
    `${control.origin} and ${runtime.origin}`,
    plain.length > 0 &&
      warning(
        `Tokens and passwords travel unencrypted to ${plain.join(' and ')}.`,
        'Put a proxy with TLS in front, and set TERRACE_CONTROL_URL and TERRACE_RUNTIME_URL to its addresses.',
      ),
    (control.origin === runtime.origin || control.hostname.endsWith(`.${baseDomain}`)) &&
      warning(
        `The control plane is among the tenants' hosts, at ${control.host}.`,
        `Give TERRACE_CONTROL_URL a host that is neither the runtime's nor under ${baseDomain}.`,
      ),
  );
}

export function checkProxies({ trustedProxies, controlUrl, runtimeUrl }: Config): Verdict[] {
  // Terrace speaks no TLS, so an https URL leads to a proxy.
  const isProxied = [controlUrl, runtimeUrl].some((url) => url.startsWith('https:'));
  const advice = 'Set TERRACE_TRUSTED_PROXIES to the addresses of your proxies, and no others.';
  return faultsOr(
    trustedProxies.length > 0 ? `Trusted: ${trustedProxies.join(', ')}` : 'No proxy is trusted.',
    isProxied &&
      trustedProxies.length === 0 &&
      warning("Every caller has the proxy's address, in rate limits, allow-lists and the audit log.", advice),
    trustedProxies.some((range) => /\/[0-3]$/.test(range)) &&
      warning('So wide a range is trusted that callers can claim any address.', advice),
  );
}

export function checkOutbound({ allowPrivateTargets }: Config): Verdict[] {
  return faultsOr(
    'Tenants can call public addresses only.',
    allowPrivateTargets &&
      warning("Tenants' webhooks and functions can call your private network.", 'Unset TERRACE_ALLOW_PRIVATE_TARGETS.'),
  );
}

export function checkSignup({ signup, accountAuth }: Config): Verdict[] {
  return faultsOr(
    signup ? 'Anyone with a verified address can create an account.' : 'Signup is closed.',
    signup &&
      accountAuth?.requireVerifiedEmail !== true &&
      warning(
        'Anyone can create an account and tenants, under any address.',
        'Set TERRACE_SIGNUP=false, or TERRACE_ACCOUNT_AUTH={"requireVerifiedEmail":true}.',
      ),
  );
}
