function mpc = quirks
% Five buses with one of everything: bus 4 is isolated, and bus 5 hangs on a DC line.
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
  1 3   0 0 0   0 1 1 0 230 1 1.1 0.9;
  2 1 150 0 2.5 0 1 1 0 230 1 1.1 0.9;
  3 1 -10 0 0   0 1 1 0 230 1 1.1 0.9;
  4 4  40 0 0   0 1 1 0 230 1 1.1 0.9;
  5 1  20 0 0   0 1 1 0 230 1 1.1 0.9;
];
mpc.gen = [
  1 0 0 0 0 1 100 1 200 20;
  1 0 0 0 0 1 100 0 80  90;
  2 0 0 0 0 1 100 1 Inf 0;
  3 0 0 0 0 1 100 1 30  30;
  4 0 0 0 0 1 100 1 50  0;
];
mpc.gencost = [
  1 0 0 3 50 1000 100 2000 150 3500;
  2 0 0 2 25 7 0 0 0 0;
  2 0 0 2 90 0 0 0 0 0;
  2 0 0 2 0 0 0 0 0 0;
  2 0 0 2 5 0 0 0 0 0;
];
mpc.genfuel = { 'coal'; 'ng'; 'ng'; 'wind'; 'hydro' };
mpc.branch = [
  1 2 0 0.10  0 100 0 0 0    0 1 0 0;
  1 2 0 0.20  0 0   0 0 1.05 3 1 0 0;
  2 3 0 0     0 Inf 0 0 0    0 1 -30 30;
  1 3 0 -0.02 0 70  0 0 0    0 0 0 0;
  3 4 0 0.10  0 70  0 0 0    0 1 0 0;
];
mpc.dcline = [
  2 5 1 0 0 0 0 1 1 0 60 0 0 0 0 1 0.04;
];
mpc.storage = [
  2 0 0 0 80 20 20 0.9 0.9 25 0 0 0 0 0 0 1;
];
%column_names% t_bus f_bus br_x rate_a tap shift br_status construction_cost
mpc.ne_branch = [
  3, 1, 0.3, 90, 1.1, 0, 1, 12.5; % the first choice
  3  1  0.3  0   0    0 ...
     1  20
  5  1  0.3  50  0    0  0  1
];
mpc.reserves.qty = [ 10 ];
