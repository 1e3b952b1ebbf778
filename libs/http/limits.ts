import type { Config } from '#config';
import type { Limit } from '#problem';

export const HEADER_BYTES: Limit = {
  name: 'headerBytes',
  max: 32 * 1024,
  unit: 'bytes of URL and headers',
  code: 'headers_too_large',
};

export const RECEIVE_TIME: Limit = {
  name: 'receiveTime',
  max: 120_000,
  unit: 'milliseconds to send a request',
  code: 'request_timeout',
};

export const UPLOAD_PAUSE: Limit = {
  name: 'uploadPause',
  max: 60_000,
  unit: 'milliseconds without a byte of an upload',
  code: 'request_timeout',
};

export const UPLOAD_TIME: Limit = {
  name: 'uploadTime',
  max: 3_600_000,
  unit: 'milliseconds to send an upload',
  code: 'request_timeout',
};

/** For a body that is held whole. Those that are streamed have limits of their own. */
export const SEND_PAUSE: Limit = { name: 'sendPause', max: 30_000, unit: 'milliseconds in which nothing is read' };
export const SEND_TIME: Limit = { name: 'sendTime', max: 600_000, unit: 'milliseconds to read an answer' };

export function bodyBytes(config: Config): Limit {
  return { name: 'bodyBytes', max: config.maxBodyBytes, unit: 'bytes in a request body', code: 'too_large' };
}

export function statementTime(config: Config): Limit {
  return {
    name: 'statementTime',
    max: config.statementTimeoutMs,
    unit: 'milliseconds for one statement',
    code: 'statement_timeout',
  };
}
