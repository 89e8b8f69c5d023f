import type { Corner } from '@weft/device';
import type { CheckKind } from '@weft/ir';
import { flag } from '@weft/pipeline';
import { CORNERS, rulesOf } from '@weft/sta';
import type { Nanoseconds } from '../layout.ts';
import { capitalised, defineTimingReport, type Subject } from './document.ts';

export interface Settings {
  readonly corners: Readonly<Record<CheckKind, readonly Corner[]>>;
  readonly defaultInputClock: boolean;
  readonly presetClearArcs: boolean;
  readonly interconnect: string;
  readonly systemJitter: number;
  readonly deviceMargin: number;
}

export function settingsOf({ design, part, analysis }: Subject): Settings {
  const {
    defaultInputClock = false,
    presetClearArcs = false,
    interconnect = 'actual',
  } = design.constraints.settings;
  const jitter = rulesOf(design.constraints.timing, 'system_jitter').at(-1)?.jitter;
  return {
    corners: analysis.corners,
    defaultInputClock,
    presetClearArcs,
    interconnect,
    systemJitter: jitter ?? part.timing.systemJitter ?? 0,
    deviceMargin: part.timing.clockUncertainty,
  };
}

export function settingLines(settings: Settings, all: boolean, ns: Nanoseconds): string[] {
  const { corners } = settings;
  const yes = (value: boolean): string => (value ? 'Yes' : 'No');
  const fields = {
    'Enable Multi Corner Analysis': yes(new Set([...corners.setup, ...corners.hold]).size > 1),
    'Enable Pessimism Removal': 'Yes',
    'Pessimism Removal Resolution': 'Nearest Common Node',
    'Enable Input Delay Default Clock': yes(settings.defaultInputClock),
    'Enable Preset / Clear Arcs': yes(settings.presetClearArcs),
    Interconnect: capitalised(settings.interconnect),
    ...(all
      ? {
          'System Jitter (ns)': ns(settings.systemJitter),
          'Device Margin on Setup (ns)': ns(settings.deviceMargin),
        }
      : {}),
  };
  const row = (corner: Corner): string =>
    `  ${capitalised(corner)}    ${yes(corners.setup.includes(corner)).padEnd(11)}${yes(corners.hold.includes(corner))}`;
  return [
    ...Object.entries(fields).map(([name, value]) => `  ${name.padEnd(43)}:  ${value}`),
    '',
    '  Corner  Analyze    Analyze',
    '  Name    Max Paths  Min Paths',
    '  ------  ---------  ---------',
    ...CORNERS.map(row),
    '',
  ];
}

export const reportConfigTiming = defineTimingReport({
  name: 'report_config_timing',
  summary: 'Reports the settings of the timing analysis.',
  title: 'Timer Settings',
  options: { all: flag('Also show the system jitter and the margin that every setup check loses.') },
  gather: settingsOf,
  write: (settings, { all }, ns) => settingLines(settings, all, ns),
});
