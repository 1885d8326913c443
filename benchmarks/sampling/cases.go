package main

const own = "workload=shifting handler=100instr "

// cases have 20 million events or more.
var cases = []struct{ name, settings string }{
	{"dense", "workload=phold machine=myrinet workload.lps=1024 workload.population=16384 workload.lookahead=1 workload.remote=0.25 end=2500"},
	{"default", "workload=phold machine=ksr2 end=20000"},
	{"pcs", "workload=pcs machine=ksr2 procs=16 end=90000"},
	{"torus", "workload=torus machine=sequent protocol=ctw workload.size=16 end=850000"},
	{"multistage", "workload=multistage machine=multicore protocol=cmb end=140000"},
	{"mobile", "workload=mobile machine=myrinet procs=4 end=970000"},
	{"heavy phases", own + "machine=multicore workload.phases=5.3 workload.phase_work=2000"},
	{"remote phases", own + "machine=infiniband procs=16 workload.phases=11.7 workload.remote=0.02 workload.phase_remote=0.9"},
	{"sparse phases", own + "machine=myrinet protocol=cmb workload.phases=3.1 workload.phase_mean=30 workload.length=7600 end=7600"},
	{"short bursts", own + "machine=ksr2 workload.phases=17.3 workload.phase_share=0.03 workload.phase_work=10000"},
	{"fast phases", own + "machine=server procs=16 protocol=ctw workload.phases=230 workload.phase_work=600 workload.phase_remote=0.8"},
	{"moving hot spot", own + "machine=multicore workload.hot_work=1500 workload.hot_laps=1"},
	{"hot spot, window", own + "machine=ksr2 workload.hot_work=1000 workload.hot_laps=2.5 protocol.optimism=window"},
	{"hot spot, cmb", own + "machine=ethernet protocol=cmb workload.lookahead=1 workload.length=10000 end=10000 workload.hot_work=2000 workload.hot_laps=0.7"},
	{"growing tilt", own + "machine=myrinet workload.tilt_growth=1500"},
	{"growing traffic", own + "machine=sequent workload.remote=0 workload.remote_gain=0.8 workload.lookahead=0 workload.length=5000 end=5000"},
	{"rare stragglers", own + "machine=multicore workload.remote=0.0005 workload.tilt=5"},
	{"long leash", own + "machine=myrinet procs=4 workload.remote=0.0002 workload.tilt=10 protocol.max_uncommitted=100000"},
	{"whole processors", own + "machine=ksr2 workload.remote=0.001 workload.tilt=10 protocol.unit=processor protocol.saving=incremental protocol.max_uncommitted=20000"},
	{"64 processors", own + "machine=archer2 procs=64 workload.per_lp=16 workload.length=1400 end=1400 workload.remote=0.05"},
}
