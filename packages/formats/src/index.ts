export * from './pcf.ts';
export { verilogPlugin } from './verilog/plugin.ts';
export * from './yosys-json.ts';
