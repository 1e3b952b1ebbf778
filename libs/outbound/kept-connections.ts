import type { LookupAddress } from 'node:dns';
import { Agent as HttpAgent, type ClientRequestArgs } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';

// A new connection, with its TLS handshake, costs several times what a small request does. These pools are keyed by the
// addresses that a request has just checked as well as by its host, so a socket is used only where a new one could go.

/** Below the five seconds after which many servers close an idle connection. */
const IDLE_MS = 3000;

interface Checked extends ClientRequestArgs {
  readonly checkedAddresses?: string;
}

class HttpPool extends HttpAgent {
  override getName(options: Checked = {}): string {
    return `${super.getName(options)} ${options.checkedAddresses}`;
  }
}

class HttpsPool extends HttpsAgent {
  override getName(options: Checked = {}): string {
    return `${super.getName(options)} ${options.checkedAddresses}`;
  }
}

const SETTINGS = { keepAlive: true, timeout: IDLE_MS };
const POOLS = { plain: new HttpPool(SETTINGS), secure: new HttpsPool(SETTINGS) };

/** The options that send a request through a pool. */
export function keptConnections({ protocol }: URL, addresses: readonly LookupAddress[]): Checked {
  return {
    agent: protocol === 'https:' ? POOLS.secure : POOLS.plain,
    checkedAddresses: addresses
      .map(({ address }) => address)
      .toSorted()
      .join(),
  };
}
