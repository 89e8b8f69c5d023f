// One test file, so that all of these share one compiled Yosys.
import './behaviour.ts';
import './names.ts';
import './sources.ts';
import './steps.ts';
import './yosys.ts';
