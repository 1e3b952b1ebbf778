export { bodyBytes, HEADER_BYTES, RECEIVE_TIME, statementTime, UPLOAD_TIME } from './limits.ts';
export { problemDocument, sendError } from './problem-response.ts';
export { bearerToken, pathOf } from './request.ts';
export { startServer, type RunningServer, type ServerOptions } from './server.ts';
export { toProblem } from './to-problem.ts';
export { Upload } from './upload.ts';
