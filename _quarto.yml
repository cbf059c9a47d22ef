# The one list of chapters. A test keeps it equal to the notebooks in nbs/.
project:
  type: website
  output-dir: _docs
  render:
    - nbs/*.ipynb

execute:
  enabled: false

format:
  html:
    theme: cosmo
    toc: true

website:
  title: fewquake
  search: true
  sidebar:
    style: docked
    contents:
      - nbs/index.ipynb
      - section: Data
        contents:
          - nbs/10_checks.ipynb
          - nbs/10_display.ipynb
          - nbs/10_extras.ipynb
          - nbs/10_limits.ipynb
          - nbs/10_threads.ipynb
          - nbs/10_workers.ipynb
          - nbs/11_tables.ipynb
          - nbs/12_arrivals.ipynb
          - nbs/12_events.ipynb
          - nbs/12_labels.ipynb
          - nbs/12_picks.ipynb
          - nbs/12_types.ipynb
          - nbs/13_waveforms.ipynb
          - nbs/14_cutting.ipynb
          - nbs/14_selecting.ipynb
          - nbs/14_sensors.ipynb
          - nbs/14_stretches.ipynb
          - nbs/15_bands.ipynb
          - nbs/15_examples.ipynb
          - nbs/15_phase_windows.ipynb
          - nbs/15_picked.ipynb
          - nbs/15_preprocessing.ipynb
          - nbs/15_type_windows.ipynb
          - nbs/15_windows.ipynb
          - nbs/16_bulletins.ipynb
          - nbs/16_continuous.ipynb
          - nbs/16_event_types.ipynb
          - nbs/16_phases.ipynb
          - nbs/16_simulation.ipynb
          - nbs/17_detection_tasks.ipynb
          - nbs/17_downloads.ipynb
          - nbs/17_phase_tasks.ipynb
          - nbs/17_real_data.ipynb
          - nbs/17_trace_sets.ipynb
          - nbs/17_type_tasks.ipynb
          - nbs/17_ucr.ipynb
          - nbs/18_files.ipynb
          - nbs/18_forest.ipynb
          - nbs/18_saving.ipynb
          - nbs/19_day_plots.ipynb
          - nbs/19_detections.ipynb
          - nbs/19_matching.ipynb
          - nbs/19_metrics.ipynb
          - nbs/19_phase_picks.ipynb
          - nbs/19_pieces.ipynb
          - nbs/19_quakeml.ipynb
          - nbs/19_ranking.ipynb
          - nbs/19_scanning.ipynb
          - nbs/19_shape_forest.ipynb
          - nbs/19_typed_events.ipynb
          - nbs/19_window_detectors.ipynb
      - section: FewSig
        contents:
          - nbs/20_dtw.ipynb
          - nbs/20_dtw_kernel.ipynb
          - nbs/20_window_search.ipynb
          - nbs/21_selective.ipynb
          - nbs/22_nca.ipynb
          - nbs/23_ensemble.ipynb
          - nbs/24_decisions.ipynb
          - nbs/24_growing_set.ipynb
          - nbs/24_published_step.ipynb
          - nbs/25_arguments.ipynb
          - nbs/25_estimator.ipynb
          - nbs/25_online.ipynb
          - nbs/26_spectrograms.ipynb
          - nbs/26_stopping_drift.ipynb
          - nbs/26_stream_anchored.ipynb
          - nbs/27_review.ipynb
          - nbs/27_warnings.ipynb
          - nbs/28_baselines.ipynb
          - nbs/28_network_baseline.ipynb
          - nbs/28_protocol.ipynb
          - nbs/28_ucr_study.ipynb
          - nbs/29_development.ipynb
          - nbs/29_gofar.ipynb
      - section: Shapelets
        contents:
          - nbs/30_distances.ipynb
          - nbs/30_joins.ipynb
          - nbs/31_gain.ipynb
          - nbs/32_discovery.ipynb
          - nbs/33_envelopes.ipynb
          - nbs/34_onsets.ipynb
          - nbs/35_classifier.ipynb
          - nbs/35_detector.ipynb
          - nbs/36_explaining.ipynb
          - nbs/36_gain_study.ipynb
          - nbs/37_baselines.ipynb
          - nbs/38_development.ipynb
          - nbs/39_detection.ipynb
      - section: Dictionaries
        contents:
          - nbs/40_series.ipynb
          - nbs/41_cache.ipynb
          - nbs/41_calculators.ipynb
          - nbs/41_features.ipynb
          - nbs/42_relieff.ipynb
          - nbs/42_scaling.ipynb
          - nbs/43_selection.ipynb
          - nbs/44_by_hand.ipynb
          - nbs/45_calibration.ipynb
          - nbs/45_residuals.ipynb
          - nbs/46_decoding.ipynb
          - nbs/46_picking.ipynb
          - nbs/47_classifier.ipynb
          - nbs/47_pipeline.ipynb
          - nbs/48_development.ipynb
          - nbs/48_figures.ipynb
          - nbs/48_study.ipynb
          - nbs/49_phases.ipynb
          - nbs/49_phases_ncedc.ipynb
      - section: Siamese networks
        contents:
          - nbs/50_images.ipynb
          - nbs/51_backend.ipynb
          - nbs/51_network.ipynb
          - nbs/52_burying.ipynb
          - nbs/52_pairs.ipynb
          - nbs/53_training.ipynb
          - nbs/54_committee.ipynb
          - nbs/55_anchors.ipynb
          - nbs/55_folds.ipynb
          - nbs/56_estimator.ipynb
          - nbs/56_merging.ipynb
          - nbs/57_classifier.ipynb
          - nbs/57_findings.ipynb
          - nbs/58_baselines.ipynb
          - nbs/58_development.ipynb
          - nbs/58_figures.ipynb
          - nbs/58_study.ipynb
          - nbs/59_types.ipynb
      - section: From files to a report
        contents:
          - nbs/60_run_log.ipynb
          - nbs/61_pages.ipynb
          - nbs/61_report.ipynb
          - nbs/62_aftershocks.ipynb
          - nbs/63_follow.ipynb
          - nbs/63_widget.ipynb
          - nbs/64_demo.ipynb
          - nbs/65_benchmark.ipynb
          - nbs/65_benchmark_report.ipynb
          - nbs/66_cli.ipynb
          - nbs/67_evidence.ipynb
          - nbs/67_ledger.ipynb
          - nbs/67_scan.ipynb
          - nbs/67_scan_report.ipynb
          - nbs/67_train.ipynb
          - nbs/67_train_phases.ipynb
          - nbs/67_train_types.ipynb
          - nbs/68_package.ipynb
      - section: Reference
        contents:
          - nbs/70_speed.ipynb
          - nbs/71_speed_shapelets.ipynb
          - nbs/72_speed_dictionary.ipynb
          - nbs/74_speed_scale.ipynb
          - nbs/75_limits.ipynb
