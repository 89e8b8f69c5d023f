export * from './pcf.ts';
export * from './yosys-json.ts';
