package org.mh3d;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackages;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.mh3d.calibration.PointFit;
import org.mh3d.portrait.PortraitBuilder;
import org.mh3d.reconstruction.Mh3d;
import org.mh3d.reconstruction.mhad.Mhad;

class ArchitectureTest {
  private static final List<String> LAYERS =
      List.of(
          "base",
          "scan",
          "segmentation",
          "portrait",
          "physics",
          "calibration",
          "operator",
          "solve",
          "reconstruction",
          "measure",
          "vendor",
          "registration",
          "inspection",
          "comparison",
          "io",
          "report",
          "workflow",
          "experiment",
          "command",
          "imagej",
          "cli");
  private static final JavaClasses SOURCE =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.mh3d");

  private static String[] packages(int from, int to) {
    return LAYERS.subList(from, to).stream()
        .map(name -> "org.mh3d." + name + "..")
        .toArray(String[]::new);
  }

  @Test
  void everyClassIsInAKnownLayer() {
    noClasses().should().resideOutsideOfPackages(packages(0, LAYERS.size())).check(SOURCE);
  }

  @Test
  void aPackageUsesOnlyThoseBeforeIt() {
    for (int layer = 1; layer < LAYERS.size(); layer++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(0, layer))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(layer, LAYERS.size()))
          .check(SOURCE);
    }
  }

  @Test
  void theEngineKnowsNeitherImageJNorSciJava() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(0, LAYERS.indexOf("io")))
        .or()
        .resideInAPackage("org.mh3d.experiment..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("ij..", "org.scijava..")
        .check(SOURCE);
  }

  @Test
  void theSolversKnowNothingOfMpi() {
    noClasses()
        .that()
        .resideInAnyPackage("org.mh3d.operator..", "org.mh3d.solve..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages(1, LAYERS.indexOf("operator")))
        .check(SOURCE);
  }

  @Test
  void subPackagesFormNoCycle() {
    slices().matching("org.mh3d.(*).(*)..").should().beFreeOfCycles().check(SOURCE);
  }

  @Test
  void aPackageThatUsesItsSubPackagesIsNotUsedByThem() {
    // These three hold both an offered entry point and offered values, which cannot move.
    JavaClasses others =
        SOURCE.that(
            resideOutsideOfPackages("org.mh3d.portrait", "org.mh3d.reconstruction", "org.mh3d.io"));
    slices().matching("org.mh3d.(**)").should().beFreeOfCycles().check(others);
  }

  @Test
  void theWorkflowKnowsNoSciJava() {
    noClasses()
        .that()
        .resideInAPackage("org.mh3d.workflow..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.scijava..")
        .check(SOURCE);
  }

  @Test
  void commandsReachTheStagesOnlyThroughTheWorkflow() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(LAYERS.indexOf("command"), LAYERS.size()))
        .should()
        .dependOnClassesThat(
            resideInAnyPackage(
                    "org.mh3d.calibration.*..",
                    "org.mh3d.operator..",
                    "org.mh3d.solve.*..",
                    "org.mh3d.reconstruction.forward..",
                    "org.mh3d.reconstruction.timedomain..")
                .or(belongToAnyOf(PortraitBuilder.class, PointFit.class, Mh3d.class, Mhad.class)))
        .check(SOURCE);
  }
}
