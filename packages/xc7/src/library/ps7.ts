import { define } from './spec.ts';

const on = (port: string, signals: string): string => signals.replace(/\S+/g, `${port}$&`);

/** What an AXI master drives. */
const request = (id: number, data: number, size: number): string =>
  `A{R,W}{VALID,ADDR[32],BURST[2],LOCK[2],SIZE[${size}],PROT[3],CACHE[4],LEN[4],QOS[4],ID[${id}]}
   {B,R}READY W{LAST,VALID,ID[${id}],DATA[${data}],STRB[${data / 8}]}`;

/** What an AXI slave drives. */
const response = (id: number, data: number): string =>
  `{AR,AW,W}READY {B,R}{VALID,ID[${id}],RESP[2]} RLAST RDATA[${data}]`;

export const PS7 = define(
  'PS7',
  'other',
  {
    pad: `MIO[54] PS{CLK,PORB,SRSTB}
      DDR{CASB,CKE,CKN,CKP,CSB,DRSTB,ODT,RASB,VRN,VRP,WEB,A[15],BA[3],DQ[32],DM[4],DQSN[4],DQSP[4]}`,
    clock: `{DMA{0..3},MAXIGP{0,1},SAXIGP{0,1},SAXIHP{0..3},SAXIACP}ACLK EMIOENET{0,1}GMII{RX,TX}CLK
      EMIOTRACECLK FTMDTRACEINCLOCK`,
    in: `${on('MAXIGP{0,1}', response(12, 32))} ${on('SAXIGP{0,1}', request(6, 32, 2))}
      ${on('SAXIHP{0..3}', `${request(6, 64, 2)} {RD,WR}ISSUECAP1EN`)}
      ${on('SAXIACP', `${request(3, 64, 2)} A{R,W}USER[5]`)}
      DMA{0..3}{DAREADY,DRLAST,DRVALID,DRTYPE[2]} EMIOCAN{0,1}PHYRX
      EMIOENET{0,1}{EXTINTIN,MDIOI,GMII{COL,CRS,RXDV,RXER,RXD[8]}} EMIOI2C{0,1}{SCL,SDA}I EMIOPJTAG{TCK,TDI,TMS}
      EMIOSDIO{0,1}{CDN,CLKFB,CMDI,WP,DATAI[4]} EMIOSPI{0,1}{MI,SCLKI,SI,SSIN} EMIOSRAMINTIN
      EMIOUART{0,1}{CTSN,DCDN,DSRN,RIN,RX} EMIOUSB{0,1}VBUSPWRFAULT EMIOWDTCLKI EMIOTTC{0,1}CLKI[3] EMIOGPIOI[64]
      EVENTEVENTI FPGAIDLEN IRQF2P[20] DDRARB[4] FCLKCLKTRIGN[4]
      FTMDTRACEIN{VALID,DATA[32],ATID[4]} FTMTF2P{DEBUG[32],TRIG[4]} FTMTP2FTRIGACK[4]`,
    out: `${on('MAXIGP{0,1}', `${request(12, 32, 2)} ARESETN`)} ${on('SAXIGP{0,1}', `${response(6, 32)} ARESETN`)}
      ${on('SAXIHP{0..3}', `${response(6, 64)} ARESETN RACOUNT[3] WACOUNT[6] {R,W}COUNT[8]`)}
      ${on('SAXIACP', `${response(3, 64)} ARESETN`)}
      DMA{0..3}{DAVALID,DRREADY,RSTN,DATYPE[2]} EMIOCAN{0,1}PHYTX
      EMIOENET{0,1}{GMIITX{EN,ER,D[8]},MDIO{MDC,O,TN},{SOF,PTP{DELAYREQ,PDELAYREQ,PDELAYRESP,SYNCFRAME}}{RX,TX}}
      EMIOI2C{0,1}{SCL,SDA}{O,TN} EMIOPJTAGTD{O,TN} EMIOTRACE{CTL,DATA[32]}
      EMIOSDIO{0,1}{BUSPOW,BUSVOLT[3],CLK,CMDO,CMDTN,LED,DATAO[4],DATATN[4]}
      EMIOSPI{0,1}{MO,MOTN,SCLKO,SCLKTN,SO,SSNTN,STN,SSON[3]} EMIOUART{0,1}{DTRN,RTSN,TX}
      EMIOUSB{0,1}{VBUSPWRSELECT,PORTINDCTL[2]} EMIOWDTRSTO EMIOTTC{0,1}WAVEO[3] EMIOGPIO{O,TN}[64]
      EVENTEVENTO EVENTSTANDBYWF{E,I}[2] IRQP2F[29] FCLK{CLK,RESETN}[4]
      FTMTP2F{DEBUG[32],TRIG[4]} FTMTF2PTRIGACK[4]`,
  },
  true,
);
