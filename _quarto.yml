# The one list of chapters, which `make docs` reads. A test keeps it equal to the notebooks in nbs/.
# Building the site from it with Quarto itself is untested.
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
      - section: Start here
        contents:
          - nbs/01_tour.ipynb
          - nbs/02_primer.ipynb
      - section: Your own data
        contents:
          - nbs/03_own_aftershocks.ipynb
          - nbs/04_own_detect.ipynb
          - nbs/05_own_phases.ipynb
          - nbs/06_own_types.ipynb
      - section: The course
        contents:
          - nbs/81_module_preprocessing.ipynb
          - nbs/82_module_dtw.ipynb
          - nbs/83_module_fewsig.ipynb
          - nbs/84_module_shapelets.ipynb
          - nbs/85_module_dictionaries.ipynb
          - nbs/86_module_siamese.ipynb
          - nbs/69_comparison.ipynb
          - nbs/80_teaching.ipynb
      - section: Data and scores
        contents:
          - section: Lessons
            contents:
              - nbs/15_preprocessing.ipynb
              - nbs/19_metrics.ipynb
              - nbs/19_ranking.ipynb
              - nbs/16_bulletins.ipynb
          - section: Your files
            contents:
              - nbs/12_events.ipynb
              - nbs/12_picks.ipynb
              - nbs/12_types.ipynb
              - nbs/13_waveforms.ipynb
              - nbs/17_trace_sets.ipynb
          - section: Simulated and real sets
            contents:
              - nbs/16_continuous.ipynb
              - nbs/16_event_types.ipynb
              - nbs/16_phases.ipynb
              - nbs/16_simulation.ipynb
              - nbs/17_real_data.ipynb
              - nbs/17_detection_tasks.ipynb
              - nbs/17_phase_tasks.ipynb
              - nbs/17_type_tasks.ipynb
              - nbs/17_ucr.ipynb
      - section: FewSig
        contents:
          - section: Lessons
            contents:
              - nbs/20_dtw.ipynb
              - nbs/20_dtw_kernel.ipynb
              - nbs/20_window_search.ipynb
              - nbs/21_selective.ipynb
              - nbs/22_nca.ipynb
              - nbs/23_ensemble.ipynb
              - nbs/25_online.ipynb
              - nbs/26_spectrograms.ipynb
              - nbs/26_stopping_drift.ipynb
              - nbs/27_review.ipynb
              - nbs/27_warnings.ipynb
          - section: The class
            contents:
              - nbs/25_estimator.ipynb
          - section: On real records
            contents:
              - nbs/28_baselines.ipynb
              - nbs/28_network_baseline.ipynb
              - nbs/29_development.ipynb
              - nbs/29_gofar.ipynb
              - nbs/28_protocol.ipynb
              - nbs/28_ucr_study.ipynb
          - section: Inside the package
            contents:
              - nbs/24_decisions.ipynb
              - nbs/24_growing_set.ipynb
              - nbs/24_published_step.ipynb
              - nbs/26_stream_anchored.ipynb
              - nbs/25_arguments.ipynb
      - section: Shapelets
        contents:
          - section: Lessons
            contents:
              - nbs/30_distances.ipynb
              - nbs/31_gain.ipynb
              - nbs/32_discovery.ipynb
              - nbs/33_envelopes.ipynb
              - nbs/34_onsets.ipynb
              - nbs/35_classifier.ipynb
              - nbs/36_gain_study.ipynb
          - section: The class
            contents:
              - nbs/35_detector.ipynb
              - nbs/36_explaining.ipynb
          - section: On real records
            contents:
              - nbs/37_baselines.ipynb
              - nbs/38_development.ipynb
              - nbs/39_detection.ipynb
          - section: Inside the package
            contents:
              - nbs/30_joins.ipynb
      - section: Dictionaries
        contents:
          - section: Lessons
            contents:
              - nbs/15_phase_windows.ipynb
              - nbs/40_series.ipynb
              - nbs/41_features.ipynb
              - nbs/42_relieff.ipynb
              - nbs/43_selection.ipynb
              - nbs/44_by_hand.ipynb
              - nbs/45_residuals.ipynb
              - nbs/46_decoding.ipynb
              - nbs/46_picking.ipynb
          - section: The class
            contents:
              - nbs/47_classifier.ipynb
              - nbs/48_figures.ipynb
          - section: On real records
            contents:
              - nbs/48_study.ipynb
              - nbs/48_development.ipynb
              - nbs/49_phases.ipynb
              - nbs/49_phases_ncedc.ipynb
          - section: Inside the package
            contents:
              - nbs/41_cache.ipynb
              - nbs/41_calculators.ipynb
              - nbs/42_scaling.ipynb
              - nbs/45_calibration.ipynb
              - nbs/47_pipeline.ipynb
      - section: Siamese network
        contents:
          - section: Lessons
            contents:
              - nbs/50_images.ipynb
              - nbs/51_network.ipynb
              - nbs/52_pairs.ipynb
              - nbs/52_burying.ipynb
              - nbs/53_training.ipynb
              - nbs/55_anchors.ipynb
              - nbs/55_folds.ipynb
              - nbs/56_merging.ipynb
          - section: The class
            contents:
              - nbs/57_classifier.ipynb
              - nbs/58_figures.ipynb
          - section: On real records
            contents:
              - nbs/58_baselines.ipynb
              - nbs/58_study.ipynb
              - nbs/58_development.ipynb
              - nbs/59_types.ipynb
          - section: Inside the package
            contents:
              - nbs/51_backend.ipynb
              - nbs/54_committee.ipynb
              - nbs/56_estimator.ipynb
              - nbs/57_findings.ipynb
      - section: Commands
        contents:
          - nbs/66_cli.ipynb
          - nbs/62_aftershocks.ipynb
          - nbs/60_run_log.ipynb
          - nbs/63_follow.ipynb
          - nbs/63_widget.ipynb
          - nbs/67_train.ipynb
          - nbs/67_train_phases.ipynb
          - nbs/67_train_types.ipynb
          - nbs/67_scan.ipynb
          - nbs/65_benchmark.ipynb
          - nbs/64_demo.ipynb
      - section: Reference
        contents:
          - nbs/71_accuracy.ipynb
          - nbs/70_speed.ipynb
          - nbs/75_limits.ipynb
          - nbs/77_glossary.ipynb
          - nbs/78_bibliography.ipynb
      - section: Shared machinery
        contents:
          - section: Foundations
            contents:
              - nbs/10_checks.ipynb
              - nbs/10_display.ipynb
              - nbs/10_extras.ipynb
              - nbs/10_limits.ipynb
              - nbs/10_threads.ipynb
              - nbs/10_workers.ipynb
              - nbs/18_files.ipynb
              - nbs/18_forest.ipynb
              - nbs/18_saving.ipynb
              - nbs/68_package.ipynb
          - section: From files to windows
            contents:
              - nbs/11_tables.ipynb
              - nbs/12_arrivals.ipynb
              - nbs/12_labels.ipynb
              - nbs/14_cutting.ipynb
              - nbs/14_selecting.ipynb
              - nbs/14_sensors.ipynb
              - nbs/14_stretches.ipynb
              - nbs/15_bands.ipynb
              - nbs/15_examples.ipynb
              - nbs/15_picked.ipynb
              - nbs/15_type_windows.ipynb
              - nbs/15_windows.ipynb
              - nbs/17_downloads.ipynb
          - section: Scans and their results
            contents:
              - nbs/19_day_plots.ipynb
              - nbs/19_detections.ipynb
              - nbs/19_matching.ipynb
              - nbs/19_phase_picks.ipynb
              - nbs/19_pieces.ipynb
              - nbs/19_quakeml.ipynb
              - nbs/19_scanning.ipynb
              - nbs/19_shape_forest.ipynb
              - nbs/19_trials.ipynb
              - nbs/19_typed_events.ipynb
              - nbs/19_window_detectors.ipynb
          - section: Reports
            contents:
              - nbs/61_pages.ipynb
              - nbs/61_report.ipynb
              - nbs/65_benchmark_report.ipynb
              - nbs/67_cautions.ipynb
              - nbs/67_evidence.ipynb
              - nbs/67_ledger.ipynb
              - nbs/67_scan_report.ipynb
          - section: The book
            contents:
              - nbs/69_contest.ipynb
              - nbs/87_checking.ipynb
              - nbs/87_practice.ipynb
              - nbs/87_quoting.ipynb
              - nbs/88_editions.ipynb
