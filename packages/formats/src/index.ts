export * from './checkpoint/index.ts';
export * from './pcf.ts';
export { sdfPlugin } from './sdf/plugin.ts';
export { verilogPlugin } from './verilog/plugin.ts';
export { identifiersOf } from './verilog/print.ts';
export * from './yosys-json.ts';
export { edifDesign } from './edif/design.ts';
export { blackBoxesOf, emptyInstance, fillBlackBox, fillBlackBoxes, reportBlackBoxes } from './netlist/black-boxes.ts';
export { extractInstance, type LinkContext } from './netlist/designs.ts';
