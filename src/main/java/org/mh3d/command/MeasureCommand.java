package org.mh3d.command;

import ij.ImagePlus;
import ij.gui.Plot;
import ij.gui.Roi;
import java.awt.image.BufferedImage;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mh3d.base.BadInputException;
import org.mh3d.base.Numbers;
import org.mh3d.command.option.Form;
import org.mh3d.command.option.Style;
import org.mh3d.command.support.Door;
import org.mh3d.command.support.ImageCommand;
import org.mh3d.command.support.ImageList;
import org.mh3d.command.support.OutlineChoice;
import org.mh3d.command.support.RegionChoice;
import org.mh3d.command.support.Table;
import org.mh3d.io.image.ImagePluses;
import org.mh3d.io.image.ProjectionFigure;
import org.mh3d.io.image.References;
import org.mh3d.report.Findings;
import org.mh3d.report.Methods;
import org.mh3d.report.Report;
import org.mh3d.report.SeriesPlot;
import org.mh3d.report.SourceTable;
import org.mh3d.report.Wording;
import org.mh3d.vendor.OutlineRule;
import org.mh3d.workflow.MeasureSetup;
import org.mh3d.workflow.Quantifier;
import org.mh3d.workflow.StageImage;
import org.mh3d.workflow.Stages;
import org.scijava.command.Command;
import org.scijava.plugin.Parameter;
import org.scijava.plugin.Plugin;

/** The iron, centre and width of each source or region. */
@Plugin(
    type = Command.class,
    headless = true,
    visible = false,
    name = "measure",
    label = "Measure Iron...",
    description =
        "Lists the iron, centre and width of each source of an iron image, or of each region that you give.")
@Form(
    first = {"image", "regions", "labels", "standard", "references", "output", "report"},
    example = "image=vials.tif output=vials.csv")
public final class MeasureCommand extends ImageCommand {
  /** Regions with less than this share of the iron may well be another image's. */
  private static final double LITTLE = 0.02;

  @Parameter(
      label = "Iron image",
      required = false,
      style = Style.IMAGE,
      description =
          "The image to measure: a TIFF, MDF, NIfTI, NRRD or MetaImage file, a DICOM file or folder, or an open image's title; or a folder or a pattern of results, such as images/*.tif. Default: the active image.")
  @Nullable String image;

  @Parameter(
      label = "Regions",
      required = false,
      style = Style.OPEN,
      description =
          "auto finds the sources; manager takes the ROI Manager's regions; selection takes the area drawn on the image; or give a .roi or .zip file. Default: the ROI Manager if it holds regions, else auto.")
  @Nullable String regions;

  @Parameter(
      label = "Organ labels",
      required = false,
      style = Style.IMAGE,
      description =
          "A label image, such as organs drawn in 3D Slicer and saved as .seg.nrrd or NIfTI. Each label but 0 is a region.")
  @Nullable String labels;

  @Parameter(
      label = "Save table as",
      required = false,
      style = Style.SAVE + ",extensions:csv",
      description = "A CSV file for the table.")
  @Nullable File output;

  @Parameter(
      label = "Save report as",
      required = false,
      style = Style.SAVE + Style.HTML,
      description = "An HTML file with the pictures, the table, any warning, and the methods.")
  @Nullable File report;

  @Parameter(
      label = "Save plot as",
      required = false,
      style = Style.SAVE + Style.PNG,
      description =
          "A PNG file for the plot of a time series: each source's iron with its interval.")
  @Nullable File plot;

  @Parameter(
      label = "Region depth",
      required = false,
      choices = {"stack", "slice"},
      description =
          "stack measures each outline through all slices; slice only on the slice that it was drawn on. Outlines with one name make one region.")
  String extent = "stack";

  @Parameter(
      label = "Smallest source (µg)",
      required = false,
      min = "0",
      description =
          "The least iron of a source that is found automatically. Default: 0.2% of the largest source, or more in a noisy image.")
  @Nullable Double minimumUg;

  @Parameter(
      label = "Published outline",
      required = false,
      description =
          "A published rule in place of ours, on the image as it is: max:0.5 (a share of each source's peak), sd:5 (standard deviations of the noise), fwhm:3 or diameter:12 (a circle or ball, in widths or in mm). Standards and vials are outlined alike.")
  @Nullable String outline;

  @Override
  protected void prepare(Door door) {
    requireImage(image, door, "Give image=FILE, or open an iron image.");
    boolean automatic = given(regions).orElse("auto").strip().equalsIgnoreCase("auto");
    if (given(labels).isPresent() && (!automatic || minimumUg != null)) {
      throw new BadInputException("labels gives the regions; leave out regions and minimum_ug.");
    }
    if (rule().isPresent() && (!automatic || minimumUg != null || given(labels).isPresent())) {
      throw new BadInputException(
          "outline gives the regions; leave out regions, labels and minimum_ug.");
    }
  }

  private Optional<OutlineRule> rule() {
    return given(outline).map(OutlineChoice::parse);
  }

  @Override
  protected void execute(Door door) {
    Map<String, String> listed =
        given(image)
            .filter(name -> !door.isOpen(name))
            .map(name -> ImageList.of("image", name))
            .orElse(Map.of());
    if (plot != null && listed.size() > 1) {
      throw new BadInputException(
          "plot=FILE shows one time series; report=FILE holds the plot of each.");
    }
    Quantifier quantifier = quantifier();
    SourceTable sources = new SourceTable();
    Optional<Findings> sharpened = Optional.empty();
    Report page = new Report();
    // Said after the table, which a long list of them would otherwise push out of view.
    Remarks remarks = new Remarks(new ArrayList<>(), new ArrayList<>());
    Optional<Plot> series = Optional.empty();
    for (Map.Entry<String, String> each :
        (listed.isEmpty() ? Map.of("", given(image).orElse("")) : listed).entrySet()) {
      door.progress()
          .report("Measuring " + each.getKey(), remarks.lines.size() / (listed.size() + 1.0));
      ImagePlus shown = orActive(each.getValue(), door);
      String name =
          each.getKey().isEmpty() ? given(shown.getTitle()).orElse("Untitled") : each.getKey();
      Findings findings = measure(shown, quantifier, name, remarks, door);
      sharpened =
          Optional.of(findings)
              .filter(any -> listed.size() <= 1 && isSharpenedNow(findings, shown));
      sources.add(name, findings);
      if (report != null) {
        page.add(name, findings);
      }
      series = listed.size() > 1 ? series : series(findings, door);
    }
    Table table = Table.of(sources);
    if (output != null) {
      outputTo(output).write(table.csv(SourceTable.KIND, SourceTable.VERSION)::writeTo);
    }
    if (report != null) {
      outputTo(report).write(page::writeTo);
    }
    if (plot != null) {
      BufferedImage figure = series.orElseThrow().getProcessor().getBufferedImage();
      outputTo(plot).write(file -> ProjectionFigure.write(figure, file));
    }
    door.table(table);
    series.filter(made -> door.isAttended()).ifPresent(made -> door.plot(() -> made));
    remarks.lines.forEach(door::text);
    remarks.warnings.forEach(door::warn);
    sharpened.ifPresent(door::sharpened);
  }

  private static boolean isSharpenedNow(Findings findings, ImagePlus shown) {
    return ImagePluses.record(shown).entries().isEmpty()
        && findings.image().record().holdsAmounts();
  }

  /** A line for each image, and the warnings of all. */
  private record Remarks(List<String> lines, List<String> warnings) {}

  private Findings measure(
      ImagePlus shown, Quantifier quantifier, String name, Remarks remarks, Door door) {
    Optional<ImagePlus> organs = given(labels).map(door::openImage);
    boolean drawable = rule().isEmpty() && organs.isEmpty();
    List<Roi> outlines =
        drawable
            ? given(regions)
                .map(typed -> RegionChoice.outlines(typed, shown.getRoi(), door))
                .orElseGet(door::regions)
            : List.of();
    if (minimumUg != null && !outlines.isEmpty()) {
      throw new BadInputException(
          "minimum_ug applies to sources that are found automatically, and regions are given. Leave it out, or give regions=auto.");
    }
    Findings findings =
        Stages.measure(
            StageImage.of(shown),
            new MeasureSetup(
                quantifier,
                rule(),
                organs,
                outlines,
                extent.equals("stack"),
                optional(minimumUg),
                door.progress()));
    int count = findings.regions().size();
    if (findings.rule().isPresent()) {
      remark(findings, name, count + " outline(s)", remarks, List.of(findings.rule().get() + "."));
    } else if (organs.isPresent()) {
      remark(
          findings,
          name,
          count + " label(s) of " + organs.get().getTitle(),
          remarks,
          new Wording(findings).ofLabels());
    } else {
      remark(
          findings,
          name,
          RegionChoice.describe(given(regions), outlines, findings.regions()),
          remarks,
          List.of());
    }
    if (drawable && given(regions).isEmpty() && RegionChoice.isIgnored(shown.getRoi(), outlines)) {
      remarks.warnings.add(
          "The area drawn on " + name + " was not used; regions=selection measures it.");
    }
    return findings;
  }

  private void remark(
      Findings findings, String name, String where, Remarks remarks, List<String> more) {
    List<String> lines = new ArrayList<>(List.of(name + " was measured in " + where + "."));
    findings.image().record().get(Methods.CONVERSION_KEY).ifPresent(lines::add);
    if (!findings.checked().scale().factors().isEmpty()) {
      lines.add(References.describe(findings.checked().scale()));
    }
    Wording words = new Wording(findings);
    words.noise().ifPresent(lines::add);
    lines.addAll(words.doubts());
    lines.addAll(more);
    remarks.lines.add(String.join("\n  ", lines));
    remarks.warnings.addAll(findings.checked().warnings());
    if (findings.regions().isEmpty()) {
      remarks.warnings.add("No source was found in " + name + ".");
    }
    missedIron(findings, name).ifPresent(remarks.warnings::add);
  }

  private Optional<Plot> series(Findings findings, Door door) {
    boolean isSeries = findings.image().frames() > 1;
    if (plot != null && !isSeries) {
      throw new BadInputException(
          findings.image().title()
              + " has one frame, and plot=FILE shows a time series. Leave it out, or reconstruct with frames=each.");
    }
    return isSeries && (plot != null || door.isAttended())
        ? Optional.of(SeriesPlot.of(findings))
        : Optional.empty();
  }

  private static Optional<String> missedIron(Findings findings, String name) {
    int frames = findings.image().frames();
    double held =
        findings.sources().stream().mapToDouble(source -> source.measurement().iron()).sum()
            / frames;
    double all = IntStream.range(0, frames).mapToDouble(findings::total).sum() / frames;
    return findings.drawn() && held < LITTLE * all
        ? Optional.of(
            "The regions miss nearly all the iron: they hold %s of %s in %s. If they are left from another image, draw them again, or give regions=auto."
                .formatted(Numbers.brief(held), Numbers.brief(all), name))
        : Optional.empty();
  }
}
