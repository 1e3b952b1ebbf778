import { jwtVerify } from 'jose';

const secret = Buffer.from(process.env.JWT_SECRET);
const verified = new Map();

/** The author id in a bearer token. Checks are cached, as they are for Terrace and the hand-written server. */
export async function callerOf(authorization) {
  let caller = verified.get(authorization);
  if (!caller || caller.exp * 1000 <= Date.now()) {
    caller = (await jwtVerify(authorization.slice('Bearer '.length), secret, { algorithms: ['HS256'] })).payload;
    verified.set(authorization, caller);
  }
  return caller.sub;
}
