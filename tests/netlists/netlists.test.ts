// One file of tests, so that the shell is loaded and Yosys is compiled once.
import './hierarchy.ts';
import './linking.ts';
import './edif.ts';
import './writers.ts';
