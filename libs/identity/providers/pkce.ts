import { createHash } from 'node:crypto';

export function challengeOf(codeVerifier: string): string {
  return createHash('sha256').update(codeVerifier).digest('base64url');
}

export function pkceParameters(codeVerifier: string): Record<string, string> {
  return { code_challenge: challengeOf(codeVerifier), code_challenge_method: 'S256' };
}
