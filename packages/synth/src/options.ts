import { flag } from '@weft/pipeline';
import { z } from 'zod';

const text = (description: string): z.ZodOptional<z.ZodString> => z.string().optional().describe(description);

const repeated = (description: string): z.ZodDefault<z.ZodArray<z.ZodString>> =>
  z.array(z.string()).default([]).meta({ description, repeat: true });

/** A count, where -1 stands for as many as the part has. */
export const budget = (description: string): z.ZodDefault<z.ZodNumber> =>
  z.number().int().min(-1).default(-1).describe(description);

/** What `synth` and `link` have in common. */
export const targetOptions = {
  name: text('What to call the design'),
  part: text('The chip and package'),
  top: text('The top module. By default, the one that no other uses'),
  mode: z
    .enum(['default', 'out_of_context'])
    .default('default')
    .describe('out_of_context adds no IO or clock buffers'),
};

export const sourceOptions = {
  generic: repeated('NAME=VALUE for a parameter of the top module'),
  assert: flag('Stop at a VHDL assertion of severity error, as at one of severity failure'),
  verilogDefine: repeated('NAME or NAME=TEXT for a macro'),
  includeDirs: z.array(z.string()).default([]).describe('Folders to search for included files'),
};

/** Only some families have a use for these. */
export const registerOptions = {
  controlSetOptThreshold: z
    .union([z.string(), z.number()])
    .optional()
    .describe('The fewest registers for which an enable or a synchronous reset uses their own pin, or auto'),
  noSrlextract: flag('Do not infer shift register primitives'),
  shregMinSize: z.number().int().optional().describe('The shortest chain for a shift register primitive'),
  srlStyle: text(
    'Which ends of a shift register stay flip-flops: register, srl, srl_reg, reg_srl or reg_srl_reg',
  ),
};

export const mappingOptions = {
  yosys: z
    .string()
    .min(1)
    .optional()
    .describe('A Yosys program to map with, in place of the built-in one. The default is WEFT_YOSYS'),
  ...registerOptions,
  attribute: repeated('cell or net, an elaborated object, and a synthesis attribute with its value'),
  rtl: flag('Elaborate only, and map nothing'),
  flattenHierarchy: z
    .enum(['rebuilt', 'full', 'none'])
    .default('rebuilt')
    .describe('none optimises each instance alone, and full leaves no instances'),
  effortLevel: z.enum(['quick', 'med']).default('med').describe('quick trades quality for time'),
  fsmExtraction: z
    .enum(['auto', 'one_hot', 'sequential', 'off', 'user_encoding'])
    .default('auto')
    .describe('How to encode state machines'),
  resourceSharing: z
    .enum(['auto', 'on', 'off'])
    .default('auto')
    .describe('Whether exclusive operations share hardware'),
  keepEquivalentRegisters: flag('Do not merge registers that have the same inputs'),
  maxBram: budget('The most block RAMs to infer'),
  maxDsp: budget('The most DSP blocks to infer'),
};
