// The names of Vivado's commands, to tell one that Weft lacks from a slip of the keyboard.

import { once } from '@weft/ir';

const words = (text: string): string[] => text.trim().split(/\s+/);

/** The commands of the 2012.3 reference, by category. */
export const referenceCategories = once(
  () => new Map(Object.entries(CATEGORIES).map(([category, names]) => [category, words(names)])),
);

export const referenceNames = once(() => [...new Set([...referenceCategories().values()].flat())].sort());

/** Those of later releases that scripts are known to use. */
export const laterNames = once(() => words(LATER));

export const vivadoNames = once(() => [...referenceNames(), ...laterNames()]);

/** Whether Vivado has the command. All that is in one of its namespaces counts. */
export function isVivadoName(name: string): boolean {
  return vivadoNames().includes(name) || /^(bd|common|hsi|ipgui|ipx|tclapp|xhub|xilinx)::/.test(name);
}

const CATEGORIES: Readonly<Record<string, string>> = {
  ChipScope: `
    connect_debug_port create_debug_core create_debug_port delete_debug_core delete_debug_port
    disconnect_debug_port get_debug_cores get_debug_ports implement_debug_core launch_chipscope_analyzer
    read_chipscope_cdc report_debug_core write_chipscope_cdc write_debug_probes`,
  DRC: `
    add_drc_checks create_drc_check create_drc_ruledeck create_drc_violation delete_drc_check
    delete_drc_ruledeck get_drc_checks get_drc_ruledecks get_drc_vios remove_drc_checks report_drc reset_drc
    reset_drc_check`,
  FileIO: `
    config_webtalk infer_diff_pairs read_checkpoint read_chipscope_cdc read_csv read_edif read_ip read_saif
    read_twx read_vcd read_verilog read_vhdl read_xdc write_bitstream write_bmm write_checkpoint
    write_chipscope_cdc write_csv write_debug_probes write_edif write_ibis write_ncd write_sdf write_verilog
    write_vhdl write_xdc`,
  Floorplan: `
    add_cells_to_pblock create_pblock delete_pblock delete_rpm get_pblocks place_cell place_pblocks
    remove_cells_from_pblock reset_ucf resize_pblock swap_locs unplace_cell`,
  GUIControl: `
    endgroup get_selected_objects highlight_objects mark_objects redo select_objects start_gui startgroup
    stop_gui undo unhighlight_objects unmark_objects unselect_objects`,
  Hardware: `
    close_hw_target connect_hw_server current_hw_device current_hw_ila current_hw_ila_data current_hw_server
    current_hw_target disconnect_hw_server display_hw_ila_data get_hw_devices get_hw_ila_data get_hw_ilas
    get_hw_probes get_hw_servers get_hw_targets open_hw_target program_hw_devices read_hw_ila_data
    refresh_hw_device refresh_hw_server refresh_hw_target reset_hw_ila run_hw_ila upload_hw_ila_data
    wait_on_hw_ila write_hw_ila_data`,
  IPFlow: `
    convert_ip copy_ip create_ip generate_target get_ipdefs get_ips import_ip open_example_project read_ip
    reset_target update_ip_catalog upgrade_ip validate_ip`,
  IPIntegrator: `
    assign_bd_address connect_bd_intf_net connect_bd_net copy_bd_objs create_bd_addr_seg create_bd_cell
    create_bd_design create_bd_intf_net create_bd_intf_pin create_bd_intf_port create_bd_net create_bd_pin
    create_bd_port current_bd_design current_bd_instance delete_bd_design delete_bd_objs
    disconnect_bd_intf_net disconnect_bd_net find_bd_objs generate_target get_bd_addr_segs
    get_bd_addr_spaces get_bd_cells get_bd_designs get_bd_intf_nets get_bd_intf_pins get_bd_intf_ports
    get_bd_nets get_bd_pins get_bd_ports group_bd_cells move_bd_cells open_bd_design package_bd_design
    regenerate_bd_layout save_bd_design ungroup_bd_cells write_bd_tcl`,
  Netlist: `
    connect_net create_cell create_net create_pin disconnect_net remove_cell remove_net remove_pin
    rename_ref resize_net_bus resize_pin_bus`,
  Object: `
    add_drc_checks create_drc_check create_drc_ruledeck delete_drc_check delete_drc_ruledeck filter
    get_bel_pins get_bels get_boards get_cells get_clock_regions get_clocks get_debug_cores get_debug_ports
    get_delays get_designs get_drc_checks get_drc_ruledecks get_drc_vios get_files get_filesets
    get_generated_clocks get_hw_devices get_hw_ila_data get_hw_ilas get_hw_probes get_hw_servers
    get_hw_targets get_interfaces get_io_standards get_iobanks get_ipdefs get_ips get_lib_cells get_lib_pins
    get_libs get_nets get_nodes get_package_pins get_parts get_path_groups get_pblocks get_pins get_pips
    get_ports get_projects get_property get_runs get_selected_objects get_site_pins get_site_pips get_sites
    get_tiles get_timing_arcs get_timing_paths get_wires list_property list_property_value remove_drc_checks
    report_property reset_drc_check reset_property set_property`,
  PinPlanning: `
    create_interface create_port delete_interface make_diff_pair_ports place_ports remove_port
    resize_port_bus set_package_pin_val split_diff_pair_ports`,
  Power: `
    delete_power_results power_opt_design read_saif read_vcd report_power report_power_opt
    reset_default_switching_activity reset_operating_conditions reset_switching_activity
    set_default_switching_activity set_operating_conditions set_power_opt set_switching_activity`,
  Project: `
    add_files archive_project close_design close_project copy_ip create_fileset create_project create_run
    current_fileset current_project current_run delete_fileset delete_run find_top generate_target
    get_boards get_files get_filesets get_ips get_projects get_runs help import_files import_ip
    import_synplify import_xise import_xst launch_runs list_targets make_wrapper open_example_project
    open_io_design open_project open_run refresh_design reimport_files remove_files reorder_files
    report_compile_order reset_project reset_run reset_target save_design save_design_as save_project_as
    set_speed_grade update_compile_order update_design update_files wait_on_run`,
  PropertyAndParameter: `
    create_property filter get_param get_property list_param list_property list_property_value report_param
    report_property reset_param reset_property set_param set_property`,
  Report: `
    check_timing create_drc_violation create_slack_histogram delete_clock_networks_results
    delete_timing_results delete_utilization_results get_msg_count get_msg_limit report_carry_chains
    report_clock_interaction report_clock_networks report_clock_utilization report_clocks
    report_config_timing report_control_sets report_datasheet report_debug_core
    report_default_switching_activity report_disable_timing report_drc report_environment
    report_high_fanout_nets report_io report_operating_conditions report_param report_phys_opt report_power
    report_property report_pulse_width report_route_status report_ssn report_sso report_switching_activity
    report_timing report_timing_summary report_transformed_primitives report_utilization reset_drc
    reset_msg_count reset_msg_limit reset_msg_severity reset_ssn reset_sso reset_timing set_msg_limit
    set_msg_severity version`,
  SDC: `
    all_clocks all_fanin all_fanout all_inputs all_outputs all_registers create_clock create_generated_clock
    current_design current_instance get_cells get_clocks get_hierarchy_separator get_nets get_pins get_ports
    get_timing_arcs get_timing_paths group_path report_operating_conditions reset_operating_conditions
    set_case_analysis set_clock_groups set_clock_latency set_clock_sense set_clock_uncertainty
    set_data_check set_disable_timing set_false_path set_hierarchy_separator set_input_delay set_load
    set_logic_dc set_logic_one set_logic_unconnected set_logic_zero set_max_delay set_max_time_borrow
    set_min_delay set_multicycle_path set_operating_conditions set_output_delay set_propagated_clock
    set_units`,
  Simulation: `
    add_bp add_condition add_files add_force checkpoint_vcd close_saif close_sim close_vcd compile_simlib
    create_fileset current_scope current_sim current_time data2mem delete_fileset describe flush_vcd
    get_objects get_scopes get_value import_files launch_modelsim launch_xsim limit_vcd log_saif log_vcd
    log_wave ltrace open_saif open_vcd open_wave_database ptrace read_saif read_vcd remove_bps
    remove_conditions remove_files remove_forces report_bps report_conditions report_objects report_scopes
    report_simlib_info report_values reset_simulation restart run set_value start_vcd step stop stop_vcd
    write_sdf write_verilog write_vhdl xsim`,
  SysGen: `
    create_sysgen make_wrapper`,
  Timing: `
    check_timing config_timing_analysis config_timing_corners delete_timing_results get_timing_arcs
    get_timing_paths report_config_timing report_disable_timing report_timing report_timing_summary
    reset_timing set_delay_model set_disable_timing update_timing`,
  ToolLaunch: `
    launch_chipscope_analyzer launch_impact launch_modelsim launch_sdk launch_xsim`,
  Tools: `
    link_design list_features load_features opt_design phys_opt_design place_design route_design
    synth_design`,
  Waveform: `
    add_wave add_wave_divider add_wave_group add_wave_marker add_wave_virtual_bus close_wave_config
    create_wave_config current_wave_config get_wave_configs open_wave_config save_wave_config`,
  XDC: `
    add_cells_to_pblock all_clocks all_cpus all_dsps all_fanin all_fanout all_ffs all_hsios all_inputs
    all_latches all_outputs all_rams all_registers create_clock create_generated_clock create_pblock
    current_design current_instance delete_pblock filter get_cells get_clocks get_generated_clocks
    get_hierarchy_separator get_iobanks get_nets get_package_pins get_path_groups get_pblocks get_pins
    get_ports get_sites get_timing_arcs group_path remove_cells_from_pblock resize_pblock set_case_analysis
    set_clock_groups set_clock_latency set_clock_sense set_clock_uncertainty set_data_check
    set_default_switching_activity set_disable_timing set_external_delay set_false_path
    set_hierarchy_separator set_input_delay set_input_jitter set_load set_logic_dc set_logic_one
    set_logic_unconnected set_logic_zero set_max_delay set_max_time_borrow set_min_delay set_multicycle_path
    set_operating_conditions set_output_delay set_package_pin_val set_power_opt set_propagated_clock
    set_property set_switching_activity set_system_jitter set_units`,
  XPS: `
    create_xps export_hardware generate_target get_boards launch_sdk list_targets make_wrapper reset_target`,
};

const LATER = `
  add_to_power_rail apply_bd_automation boot_hw_device close_bd_design close_hw close_hw_manager
  commit_hw_vio common::send_gid_msg common::send_msg_id config_design_analysis config_flows
  config_implementation config_ip_cache copy_constraints copy_run create_dashboard_gadget create_hw_axi_txn
  create_hw_bitstream create_hw_cfgmem create_hw_device create_hw_target create_ip_run create_macro
  create_partition_def create_peripheral create_pr_configuration create_reconfig_module create_report_config
  create_waiver current_hw_cfgmem delete_hw_axi_txn delete_hw_cfgmem delete_ip_run delete_macros
  delete_waivers enable_beta_device encrypt execute_hw_svf export_bd_synth export_ip_user_files
  export_simulation generate_mem_files generate_reports get_board_part_pins get_board_parts get_cfgmem_parts
  get_dashboard_gadgets get_drc_violations get_hw_axi_txns get_hw_axis get_hw_cfgmems get_hw_sysmons
  get_hw_vios get_macros get_methodology_checks get_methodology_violations get_msg_config get_net_delays
  get_primitives get_qor_suggestions get_report_configs get_simulators get_slrs get_speed_models get_waivers
  implement_mig_cores iphys_opt_design launch_simulation lock_design move_dashboard_gadget move_files
  open_checkpoint open_hw open_hw_manager open_report pr_verify program_hw_cfgmem read_bd read_iphys_opt_tcl
  read_mem read_qor_suggestions readback_hw_device refresh_hw_vio relaunch_sim rename_cell rename_net
  rename_pin rename_port report_bus_skew report_cdc report_config_implementation report_design_analysis
  report_exceptions report_hw_targets report_incremental_reuse report_ip_status report_methodology
  report_pipeline_analysis report_qor_assessment report_qor_suggestions report_ram_utilization
  report_synchronizer_mtbf report_waivers reset_hw_axi reset_methodology reset_msg_config reset_runs
  run_hw_axi save_constraints save_constraints_as send_msg_id set_bus_skew set_msg_config set_part
  setup_ip_static_library synth_ip tclapp::install tclapp::load_app update_clock_routing update_macro
  update_module_reference upgrade_project validate_bd_design validate_board_files verify_hw_devices
  wait_on_runs write_bd_layout write_bsdl write_cfgmem write_device_image write_hw_platform write_hw_svf
  write_hwdef write_ip_tcl write_iphys_opt_tcl write_mem_info write_project_tcl write_qor_suggestions
  write_schematic write_sysdef write_waivers`;
