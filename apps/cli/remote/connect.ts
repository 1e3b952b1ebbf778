import { DEFAULT_DATA_DIR, findLocalServer, type LocalServer } from '../data-folder.ts';
import { invocation } from '../terminal/invocation.ts';
import { ControlPlane } from './control-plane.ts';
import { connectAs, savedLogin } from './saved-login.ts';

const DEFAULT_URL = 'http://127.0.0.1:4000';

function localServer(): LocalServer | undefined {
  return findLocalServer(process.env.TERRACE_DATA_DIR || DEFAULT_DATA_DIR);
}

/** Which control plane: the one asked for, or else the one logged in to, or else the local `terrace up`. */
export function controlUrl(asked = process.env.TERRACE_URL): string {
  if (!asked) return savedLogin()?.url ?? localServer()?.url ?? DEFAULT_URL;
  const url = URL.parse(asked);
  if (!url || !/^https?:$/.test(url.protocol)) throw new Error(`"${asked}" is not a URL such as ${DEFAULT_URL}.`);
  return url.origin + url.pathname.replace(/(\/v1)?\/*$/, '');
}

/** A stored token is sent only to the URL that it was stored for. */
export function connect(): ControlPlane {
  const url = controlUrl();
  const given = process.env.TERRACE_TOKEN?.trim();
  if (given) return new ControlPlane(url, given);
  const login = savedLogin();
  if (login?.url === url) return connectAs(login);
  const local = localServer();
  if (local?.url === url) return new ControlPlane(url, local.token);

  const terrace = invocation();
  throw new Error(
    process.env.TERRACE_URL
      ? `You are not logged in to ${url}. Run \`${terrace} login\`, or set TERRACE_TOKEN.`
      : `No Terrace is running from this folder. Start one with \`${terrace} up\`, ` +
          `or reach another with \`${terrace} login --url URL\`.`,
  );
}
