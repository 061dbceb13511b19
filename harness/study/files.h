/* Files and folders, as a study handles them. */
#ifndef STUDY_FILES_H
#define STUDY_FILES_H

#include "support/support.h"

/* The folder that holds this program; free it. */
char *program_folder(void);

/* The shipped adapters: beside the program in a build, or where they are installed; free it. */
char *adapter_folder(void);

/* Makes FOLDER/NAME and returns its path; free it. */
char *make_subfolder(const char *folder, const char *name);

void write_file(const char *folder, const char *name, const char *text);

/* Removes a folder with all that it holds. It follows no link. */
void remove_folder(const char *path);

/* The text of one of the files in assets/, which are compiled in. */
const char *asset(const char *name);

#endif
