#include "problem/recall.h"

void recall_free(Recall *recall) {
    kept_tree_free(&recall->tree);
}
