import { tracingConfig } from './tracing.ts';
import { readVariables } from './config.ts';

const COLLECTOR = { OTEL_EXPORTER_OTLP_ENDPOINT: 'http://collector:4318/' };

test.each([
  [{}, undefined],
  [{ OTEL_EXPORTER_OTLP_PROTOCOL: 'grpc' }, undefined],
  [{ ...COLLECTOR, OTEL_SDK_DISABLED: 'true' }, undefined],
  [{ ...COLLECTOR, OTEL_TRACES_EXPORTER: 'none' }, undefined],
  [COLLECTOR, { url: 'http://collector:4318/v1/traces', protocol: 'http/protobuf' }],
  [
    {
      ...COLLECTOR,
      OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: 'https://other/spans',
      OTEL_EXPORTER_OTLP_TRACES_PROTOCOL: 'http/json',
    },
    { url: 'https://other/spans', protocol: 'http/json' },
  ],
])('%j sends spans to %j', (environment, expected) => {
  expect(tracingConfig(readVariables(environment))).toEqual(expected);
});

test('gRPC is refused when traces are asked for', () => {
  expect(() => readVariables({ ...COLLECTOR, OTEL_EXPORTER_OTLP_PROTOCOL: 'grpc' })).toThrow(/PROTOCOL: must be http/);
});
